### groups match in conditions without the option
#: -o bash
for s in '' a ab abab c; do for p in '@(a|ab)' '?(a)' '*(ab)' '+(a|b)' '!(a|ab)' '!(!(a))*'; do
[[ $s == $p ]]; printf %s $?; done; echo; done; [[ b == !(a) && 'a b' == @(a b|"*") && x != @("*") ]] && echo yes
#> 100101
#> 001010
#> 010010
#> 110000
#> 111101
#> yes

### groups match in case and in every operator
#: -o bash
shopt -s extglob
v=aabxbaa; case $v in !(a*)) echo no;; +(a)!(y)) echo yes;; esac
echo ${v#+(a)} ${v##+(a)} ${v%+(a)} ${v%%+(a)} ${v/+(b|x)/-} ${v//+(a)/-} ${v//*(z)/-} ${v^^@(a|x)} ${v/%+(a)/.}
#> yes
#> abxbaa bxbaa aabxba aabxb aa-aa -bxb- -a-a-b-x-b-a-a AAbXbAA aabxb.

### an empty value is replaced only at its end, or by a pattern that starts with a star
#: -o bash
shopt -s extglob
e=; for p in '?(y)' '!(y)' '*(y)' '*?(y)'; do echo "[${e/#$p/-}] [${e/%$p/-}] [${e/$p/-}] [${e//$p/-}]"; done
#> [] [-] [] []
#> [] [-] [] []
#> [-] [-] [-] [-]
#> [-] [-] [-] [-]

### groups in pathnames leave hidden files to a written period
#: -o bash
shopt -s extglob
touch .a .b a.c b.h c.o; echo !(*.c|*.h); echo @(.a|*.o); echo *.@(c|h) @(no|such); p='?(a).c'; echo $p "$p"
#> c.o
#> .a c.o
#> a.c b.h @(no|such)
#> a.c ?(a).c

### a group from a variable is text without the option
#: -o bash
p='@(a)'; case a in $p) echo group;; *) echo text;; esac; !(false) && echo negated
#> text
#> negated

### nocasematch leaves classes and removal alone
#: -o bash
shopt -s nocasematch; v=aBc; case $v in ABC) echo case;; esac; [[ $v == [A-B]b* && $v =~ ^AB ]] && echo both
[[ a == [[:upper:]] ]] || echo class; echo ${v/b/-} ${v#A}
#> case
#> both
#> class
#> a-c aBc

### nocaseglob, GLOBIGNORE and globskipdots
#: -o bash
mkdir d; touch A.x b.y .h d/e.x; shopt -s nocaseglob; echo a*; GLOBIGNORE='*.x:[[:digit:]]'; echo * d/*
unset GLOBIGNORE; shopt -u globskipdots; echo .*
#> A.x
#> .h b.y d d/e.x
#> . .. .h

### failglob keeps the command from running
#: -o bash
shopt -s failglob nullglob; (echo no*such) 2>/dev/null; echo $?
#> 1

### globstar lists a link and does not enter it
#: -o bash
mkdir -p d/e; touch d/e/f; ln -s d l; shopt -s globstar; echo **; echo **/
#> d d/e d/e/f l
#> d/ d/e/ l/

### an ampersand in a replacement is what matched
#: -o bash
v=abc r='<&>'; echo "${v/b/[&]}" "${v/b/\&}" "${v/b/"&"}" "${v//[ac]/$r}" "${v/b/"$r"}" "${v/b/\\&}"
shopt -u patsub_replacement; echo "${v/b/&}"
#> a[b]c a&c a&c <a>b<c> a<&>c a\bc
#> a&c

### transformations of strings
#: -o bash
v="it's" n=$'a\n\e\1' e='a\x41' a=(one 'T o'); set -- x ''; echo "${v@Q} ${n@Q} ${e@E} ${v@U} ${v@u} [${no@Q}] ${v~} ${v~~}"
echo "${a[@]@Q}" "${a[*]@L}" "${@@Q}"
#> 'it'\''s' $'a\n\E\001' aA IT'S It's [] It's IT'S
#> 'one' 'T o' one t o 'x' ''

### prompt expansion does not expand a folder's name
#: -o bash
mkdir -p 'long/path/$(echo x)'; cd long/path/*; v=1 p='\[\101\] \W $v \\$v \z \w' PROMPT_DIRTRIM=2; HOME=/none; echo "${p@P}"
shopt -u promptvars; echo "${p@P}"
#> A $(echo x) 1 $v \z .../path/$(echo x)
#> A $(echo x) $v \$v \z .../path/$(echo x)

### tildes of the stack and after an equals sign
#: -o bash
HOME=/h; cd /; pushd /dev >/dev/null; echo ~0 ~1 ~+1 ~-1 ~5 a=~/x:~ --a=~ "a"=~
#> /dev / / /dev ~5 a=/h/x:/h --a=~ a=~

### braces extend a name, and can be turned off
#: -o bash
a=A a1=one ax=X; echo $a{1,2}. ${a}{1,2} {$a,b}x {${a},b}x $[1+2] $[0-9]; set +B; echo {a,b}
#> one. . A1 A2 X bx Ax bx 3 -9
#> {a,b}

### corners of brackets, tildes and inner quotes
#: -o bash
v='a]-'; HOME=/h; echo ${v//[^]]/z} ${v#[^]]} ${v//[[:word:][.hyphen.]]/z} ~:a "${no-"\z"}" $'\x{41}' end
#> a]- ]- z]z /h:a z A end

### quotes in a quoted default
#: -o bash
echo "${no:-'}'}" "${no:-$'a\x41'}" "${no:-$"b"}"
#> '}' aA b

### empty parameters survive an unquoted expansion as IFS says
#: -o bash
set -- a '' b; IFS=:; printf '<%s>' $@ $*; IFS=' '; printf '<%s>' $@; echo
#> <a><><b><a><><b><a><b>

### the default dialect reads groups that would be syntax errors
touch a b; echo @(a|c) !(a); case b in !(a)) echo yes;; esac; !(false) && v='@(a)x' && echo ${v#@(a)} "${v/x/&}"
#> a b
#> yes
#> x @(a)&

### nested repetition does not backtrack
v=$(printf %05000d 0); [[ $v == *(*(*(0)))!(*(0)|!(1))1 ]] || echo no
#> no
