### subshells keep every kind of change to themselves
#: -o posix
x=1; set -- a; alias al=b; f() { echo f; }; umask 022; mkdir d; exec 3>g
c='x=2; export y=1; readonly z=1; set -f -- b c; unalias al; unset -f f; g() { :; }; umask 077; cd d; exec 3>&-; trap : TERM; OPTIND=3; ulimit -n 50; getopts a o -a; hash cat'
(eval "$c"); : "$(eval "$c")"; eval "$c" | :; eval "$c" & wait
echo $x ${y-u} ${z=w} $* $OPTIND; alias al; f; umask -S; [ $PWD = $HOME ] && echo >&3; trap; command -v g || echo nog
#> 1 u w a 1
#> al='b'
#> f
#> u=rwx,g=rx,o=rx
#> nog

### stages and asynchronous lists run concurrently
#: -o posix
mkfifo p q
read x <p | echo a >p; : "$(cat p)" | echo b >p; x=$(cat p) & echo c >p; wait
exec 3<>q; read x <&3 & echo d >&3; wait; read x <&3 | echo e >&3; : $(read x <&3) | echo f >&3; : $(read x <&3) & echo g >&3; wait;  echo done
#> done

### a writer in a pipeline ends when its reader does
#: -o posix
while :; do echo y; done | head -n 1; (while :; do printf 'y\n'; done) | read x; echo ok; x=$(printf %0100000d 0); echo $x | wc -c; cat <<E | wc -c
$x
E
#> y
#> ok
#> 100001
#> 100001

### $! is the last process of the list
#: -o posix
/bin/sh -c 'echo $$' >f & wait; [ $! = $(cat f) ] && echo a; : | /bin/sh -c 'echo $$' >f & wait; [ $! = $(cat f) ] && echo b; p=$!; (: &); [ $p = $! ] && [ $p = $(echo $!) ] && echo c
#> a
#> b
#> c

### a substitution waits for the end of its output
#: -o posix
mkfifo p; x=$({ read y <p; echo late; } & echo early; echo >p); echo $x; x=$(echo a; exec >&-; echo b 2>/dev/null); echo $x; x=$(echo a >/dev/stdout; echo b; env echo c; echo d); echo $x
#> early late
#> a
#> a b c d

### closed standard descriptors
#: -o posix
"$SH" -o posix -c 'echo a | cat >f; x=$(echo b; cat f); cat >g <<E
$x
E' <&- >&- 2>&-; cat g
#> b
#> a

### the shell's own descriptors stay out of the way
#: -o posix
echo 'exec 3>&- 4>&- 5>&- 6>&- 7>&- 8>&- 9>&-; for i in 3 4 5 6 7 8 9; do eval "exec $i>f"; done
echo a' >s; "$SH" -o posix s; . ./s; "$SH" -o posix -c 'for i in 3 4 5 6 7 8 9; do { true <&$i || true >&$i; } 2>/dev/null && echo $i; done; echo b' 3>&- 4>&- 5>&- 6>&- 7>&- 8>&- 9>&-
#> a
#> a
#> b
