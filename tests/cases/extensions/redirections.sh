### a here-string is one word and a newline
v='a  *'; cat <<<$v; wc -c <<<''; cat 3<<<x <&3
#> a  *
#> 1
#> x

### both streams go to a file or a pipe
f() { echo o; echo e >&2; }
f &>log
f &>>log
cat log
f |& sed 's/^/p/'
f >/dev/null |& wc -l
#> o
#> e
#> o
#> e
#> po
#> pe
#> 0

### process substitution gives a file to read
paste <(echo a) <(cat <(echo b))
while read -r l; do n=$l; done < <(seq 3)
echo $n
. <(echo v=1)
echo $v
#> a	b
#> 3
#> 1

### process substitution gives a file to write
echo a | tee >(tr a b) >/dev/null | cat; { echo c > >(tr c d); } | cat
#> b
#> d

### a substitution of just a redirection reads the file
printf 'a\nb\n\n' >f; echo "$(<f)" $(< "f"); v=$(<nosuch); echo $?
#> a
#> b a b
#> 1

### $! names a process substitution, and wait gives its status
cat <(exit 3); wait $!; echo $?
exec 3> >(cat >log; exit 4); pid=$!
echo written >&3; exec 3>&-
wait $pid; echo $?; cat log; jobs
#> 3
#> 4
#> written
