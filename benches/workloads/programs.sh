# Starting programs, alone and in pipelines.
i=0
while [ $((i += 1)) -le 200 ]; do
    /bin/true
    echo $i | cat | cat >/dev/null
    name=$(basename /a/b$i)
done
echo $name
