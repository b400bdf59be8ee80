# Command substitution of a function.
padded() { printf '%05d' "$1"; }
i=0
while [ $((i += 1)) -le 3000 ]; do
    name=item-$(padded $i)
done
echo $name
