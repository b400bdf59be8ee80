# Recursion with `local`, which ksh lacks.
queens() {
	local row="$1" columns="$2" left="$3" right="$4" column=0 bit
	if [ "$row" -eq "$size" ]; then
		found=$((found + 1))
		return 0
	fi
	while [ "$column" -lt "$size" ]; do
		bit=$((1 << column))
		is_free "$bit" $((columns | left | right)) &&
			queens $((row + 1)) $((columns | bit)) $(((left | bit) << 1)) $(((right | bit) >> 1))
		column=$((column + 1))
	done
}
is_free() {
	local bit="$1" taken="$2"
	[ $((bit & taken)) -eq 0 ]
}
size=9 found=0
queens 0 0 0 0
echo "$found"
