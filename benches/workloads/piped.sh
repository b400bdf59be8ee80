# Lines from a pipe, where a shell may take no more than the line.
seq -f 'record %g of a stream that another program writes' 20000 | {
	total=0
	while read -r kind number rest; do
		total=$((total + number + ${#rest}))
	done
	echo "$kind$total"
}
