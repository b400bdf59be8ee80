# Collatz sequences: loops, tests and arithmetic.
longest=0 start=1
while [ $start -lt 2500 ]; do
    n=$start steps=0
    while [ $n -ne 1 ]; do
        if [ $((n % 2)) -eq 0 ]; then n=$((n / 2)); else n=$((3 * n + 1)); fi
        steps=$((steps + 1))
    done
    [ $steps -gt $longest ] && longest=$steps
    start=$((start + 1))
done
echo $longest
