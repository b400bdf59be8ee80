# Stacks and tables as portable libraries keep them, through `eval`.
push() { eval "$1_size=\$(($1_size + 1))"; eval "size=\$$1_size"; eval "$1_$size=\$2"; }
pop() { eval "size=\$$1_size"; eval "$2=\$$1_$size"; eval "$1_size=$((size - 1))"; }
count() { eval "seen_$1=\$((\${seen_$1:-0} + 1))"; }
stack_size=0 round=0
while [ "$round" -lt 100 ]; do
	i=0
	while [ "$i" -lt 100 ]; do
		push stack "item $i"
		i=$((i + 1))
	done
	while [ "$stack_size" -gt 0 ]; do
		pop stack value
		count "${value#item }"
	done
	round=$((round + 1))
done
echo "$value $seen_0 $seen_99"
