# Pathname expansion.
i=0
while [ $((i += 1)) -le 40 ]; do
    set -- /usr/*bin/* /usr/*/*/[a-m]*
done
echo $#
