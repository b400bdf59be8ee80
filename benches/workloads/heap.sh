# What compilers that target the shell emit: memory in computed names, and assignments in `: $(( ))`.
top=1
allocate() {
	: $(($1 = top))
	: $((top += $2))
}
insert() { # result, node, key
	if [ $2 = 0 ]; then
		allocate new 3
		: $((_$new = $3))
		: $((_$((new + 1)) = 0))
		: $((_$((new + 2)) = 0))
		: $(($1 = new))
		return
	fi
	set -- $1 $2 $3 $(($2 + 1 + ($3 >= _$2)))
	insert child $((_$4)) $3
	: $((_$4 = child))
	: $(($1 = $2))
}
walk() {
	[ $1 != 0 ] || return 0
	walk $((_$(($1 + 1))))
	: $((hash = (hash * 31 + _$1) % 1000003))
	walk $((_$(($1 + 2))))
}
root=0 seed=1 hash=0 i=0
while [ $i -lt 2500 ]; do
	: $((seed = (seed * 1103515245 + 12345) & 2147483647))
	insert root $root $((seed % 100000))
	: $((i += 1))
done
walk $root
echo $hash
