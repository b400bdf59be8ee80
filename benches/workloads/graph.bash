# Shortest paths, with arrays of both kinds, namerefs and `[[ ]]`.
declare -A edges distance
link() { local -n list=$1; list[$2]+=" $3"; }
for ((node = 0; node < 6000; node++)); do
	for step in 1 7 61; do link edges "n$node" "n$(((node * 3 + step) % 6000))"; done
done
farthest() {
	local queue=("$1") head=0 node next
	distance=(["$1"]=0)
	while ((head < ${#queue[@]})); do
		node=${queue[head++]}
		for next in ${edges[$node]}; do
			[[ -n ${distance[$next]} ]] && continue
			distance[$next]=$((${distance[$node]} + 1))
			queue+=("$next")
		done
	done
	((total += ${distance[$node]} * ${#queue[@]}))
}
for start in n{0..7}; do farthest "$start"; done
echo "$total"
