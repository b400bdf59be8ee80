### line continuation inside operators
#: -o posix
true &\
& echo a |\
| echo no
echo b >\
> f; cat <\
<\
-\
 E\
F
	c
	EF
case a in a) echo d ;\
& b) echo e;\
; esac
echo g 1\
>\
|f; cat 0<\
>f; echo h >\
&\
1
#> a
#> c
#> d
#> e
#> g
#> h

### line continuation inside words and expansions
#: -o posix
x\
y\
=\
ab; i\
f :; t\
hen echo $\
x\
y $\
{\
x\
y\
} ${\
#\
xy} ${xy\
:\
+\
p} ${xy#\
#\
a} ${xy%\
%b} $\
(\
echo c\
) $\
(\
(\
1\
+1)\
) "$\
xy" $\
'\x41'; f\
i
f\
(\
)\
{\
 echo $\
1 $\
# ${1\
0-u}; }\

f z
fo\
r i\
 i\
n 1; d\
o !\
 echo $i ~\
/ | sed "s|$HOME|H|"; done
#> ab ab 2 p b a c 2 ab A
#> z 1 u
#> 1 H/
#? 1

### no line continuation in single quotes or comments
#: -o posix
echo 'a\
b' # c\
printf '%s\n' "d\
e" \\
#> a\
#> b
#> de
#> \

### dollar-single-quote escapes
#: -o posix
printf %s $'\a\b\e\f\n\r\t\v\\\'\"' $'\cA\cz\c[\c\\\c]\c^\c_\c?' $'\1\18\101\1011\x9\x4a' | od -An -tx1
printf '[%s]' "$'a'" $'' $'a b' $'*' ${u-$'a\x20b'} \$'a' $'$x`"'; echo
x='a*'; echo "${x%$'*'}"; case a in $'?') echo no;; *) echo yes; esac
cat <<$'E\x46'
$x $'a'
EF
#>  07 08 1b 0c 0a 0d 09 0b 5c 27 22 01 1a 1b 1c 1d
#>  1e 1f 7f 01 01 38 41 41 31 09 4a
#> [$'a'][][a b][*][a b][$a][$x`"]
#> a
#> yes
#> $x $'a'

### backslash in double quotes and backquotes
#: -o posix
x=1; printf '%s\n' "\a\$\`\"\\\'" `printf %s '\$x\\\a\"'` "`printf %s \"a  b\"`" "`printf %s '\"'`" `echo \`echo \\\`echo n\\\`\`` "$(printf %s '\"')" "${u-\}}" "${u-\a}" "${u-'a'}" "${u-"a  b"}" ${u-\a} "${u-\"}"
#> \a$`"\\'
#> $x\\a\"
#> a  b
#> "
#> n
#> \"
#> }
#> \a
#> 'a'
#> a  b
#> a
#> "

### here-document bodies
#: -o posix
x=1; cat <<E; cat <<'E'; cat <<E""F; cat <<\E; cat <<-E
$x \$x \\ \" " ' \a a\
E
E
$x \
E
$x
EF
\$
E
		a	b\
	c
	 E
	E
#> 1 $x \ \" " ' \a aE
#> $x \
#> $x
#> \$
#> a	b	c
#>  E

### here-document delimiters are not expanded
#: -o posix
cat <<$x; cat <<"a b"; cat <<''; cat <<~; cat << -E; cat <<"a\b"; cat <<'a"b'
1
$x
2
a b
3

4
~
5
-E
6
a\b
7
a"b
#> 1
#> 2
#> 3
#> 4
#> 5
#> 6
#> 7

### here-documents nest in substitutions
#: -o posix
cat <<A
$(cat <<B
`cat <<C
in )
C
`
B
)
A
x=`cat <<'E'
a\\b \$x
E
`; printf '%s\n' "$x"
echo "$(cat <<E
'(
E
)"
cat <<E; echo $(echo a
echo b)
body
E
#> in )
#> a\b $x
#> '(
#> body
#> a b

### a here-document starts after the next newline token
#: -o posix
cat <<E |
a
E
tr a b
cat <<E && for i in 1
c
E
do echo "d
e"; done
f() { cat; } <<E
$1$n
E
n=1; f; n=2; f
cat 3<<A 4<<B <&4
3
A
4
B
case a in a) cat <<E;;
f
E
esac
#> b
#> c
#> d
#> e
#> 1
#> 2
#> 4
#> f

### command substitution holds any script
#: -o posix
echo $(case a in a) echo a;; esac) $( # )
echo b) $(echo ')' ")" \)) $() $( ) $(
) $( (echo c) ) $((echo d) ) "$(echo "$(echo "e  f")")" ${u-$(echo })}
x=$(printf 'a\n\nb\n\n\n'); echo "$x."
#> a b ) ) ) c d e  f }
#> a
#>
#> b.

### reserved words are only recognised in their places
#: -o posix
echo if { } ! ; for for in for in do; do echo $for; done; case in in in) echo in; esac
case esac in (esac) echo e;; esac; case a in b|esac) ;; a) echo a; esac
{ { echo n; } }; if (:) then echo t; fi; if { :; } then echo u; fi; x=1 if 2>/dev/null; echo $?; >f ! 2>/dev/null; echo $?
set -- p; for do do echo $do; done; for i
do echo $i; done; for i; do echo $i; done; for i
in q
do echo $i; done; for i in; do echo no; done; echo a#b #c
#> if { } !
#> for
#> in
#> do
#> in
#> e
#> a
#> n
#> t
#> u
#> 127
#> 127
#> p
#> p
#> p
#> q
#> a#b

### only unquoted digits make an IO number
#: -o posix
echo 1 2>f; echo a2>f; cat f; echo \2>f; cat f; echo "2">f; cat f; x=2; echo $x>f; cat f; echo 3 >f; cat f
#> 1
#> a2
#> 2
#> 2
#> 2
#> 3

### case falls through and keeps its status
#: -o posix
case a in a) echo 1;& b) ;& c) echo 2;; d) echo no; esac
false; case a in b) esac; echo $?; false; case a in a) esac; echo $?; false; case a in a) echo $?; esac
case a in a) echo x;& $(echo no >&2)) echo y; esac 2>&1
case a in $(echo 1 >&2)|a|$(echo 2 >&2)) esac 2>&1
#> 1
#> 2
#> 0
#> 0
#> 1
#> x
#> y
#> 1

### statuses of loops and functions
#: -o posix
false; for i in; do :; done; echo $?; false; for i in 1; do echo $?; done
i=0; while [ $i = 0 ]; do i=1; (exit 3); done; echo $?; false; f() { echo $?; }; echo $?; false; f
false; if false; then :; fi; echo $?; for i in 1; do false; break; done; echo $?; while break; do echo no; done; echo $?
for i in 1 2; do for j in 1 2; do continue 2; done; echo no; done; for i in 1; do until false; do break 9; done; echo no; done
for i in 1 2; do eval break; echo no; done
false; eval; echo $?; false; eval 'echo $?'; : >e; false; . ./e; echo $?; false; eval ' #'; echo $?
#> 0
#> 1
#> 3
#> 0
#> 1
#> 0
#> 0
#> 0
#> 0
#> 1
#> 0
#> 0

### the status of a command without a name
#: -o posix
$(exit 3); echo $?; x=$(exit 4) y=1; echo $?; >f$(exit 5); echo $?; false; x=1; echo $?; false; $u; echo $?; false; x=$?; echo $x; false; x=$(); echo $?
false; echo $(exit 3) $?; false; x=$(exit 3) y=$?; echo $y
#> 3
#> 4
#> 5
#> 0
#> 0
#> 1
#> 0
#> 1
#> 1

### redirections
#: -o posix
set -C; echo a >f; echo b 2>/dev/null >f || echo refused; echo c >/dev/null; echo d >|f; echo e >>f; cat f; set +C
echo x 1<>f; cat f; exec 3>g; echo y >&3; exec 3>&-; echo z 2>/dev/null >&3 || echo closed; : >'a b'; x='a b'; echo w >$x; cat 'a b'; echo v >a*; cat 'a*'
{ exec 4<f; } 4<g; true 2>/dev/null <&4 || echo restored; true 5>&- 6<&-; echo $?
#> refused
#> d
#> e
#> x
#> e
#> closed
#> w
#> v
#> restored
#> 0

### assignments and their scope
#: -o posix
x=1 y=$x; echo $y; x=2 :; echo $x; x=3 true; echo $x; x=4 printenv x; x=5 echo $x; x=6 y=$x printenv y; f() { printenv x; }; x=7 f; x=8 command :; echo $x; x=9 eval 'echo $x'; x=10 $u; echo $x
'x'=1 2>/dev/null; echo $?; a=z=1; $a 2>/dev/null; echo $?; PATH=/no cat </dev/null 2>/dev/null; echo $?
#> 1
#> 2
#> 2
#> 4
#> 2
#> 6
#> 7
#> 2
#> 9
#> 10
#> 127
#> 127
#> 127
