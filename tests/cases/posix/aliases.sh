### a trailing blank makes the next word a candidate
#: -o posix
alias e='echo ' a='b ' b='B ' c=C n=''
e a c c
e \a c
e 'c' c
e n c
#> B C c
#> a c
#> c c
#> C

### a blank counts only at the end, and may be a tab
#: -o posix
alias e='echo ' f='e' g='e x' x=X c=C
g c
alias t='echo	'
t c
#> X c
#> C

### an alias is not substituted inside itself
#: -o posix
alias echo='echo x' a=b b='echo; a'
a 2>/dev/null; echo $?
alias p='echo ' q='q q '
p q q
#> x
#> x 127
#> x q q q q

### aliases yield reserved words
#: -o posix
alias i=if t=then el=else f=fi w=while d=do o=done l='{' r='}' n='!' c=case ec=esac
i false; t echo no; el echo yes; f
w n true; d :; o
l echo group; r
c a in a) echo a;; esac
case a in a) echo b; ec
#> yes
#> group
#> a
#> b

### reserved words are not substituted
#: -o posix
alias if='echo no' then='echo no' fi='echo no' do=x done=y
if true; then echo yes; fi
for i in 1; do echo $i; done
#> yes
#> 1

### aliases yield operators
#: -o posix
alias p='| cat' s='; echo' a='&& echo' e='echo ' lp='(' rp=')' r='>f' x='x ' bang='! '
e p
e s two
e a three
lp echo sub; rp
r echo file; cat f
bang e ; echo $?
#>
#>
#> two
#>
#> three
#> sub
#> file
#>
#> 1

### an alias can hold newlines and comments
#: -o posix
alias a='echo 1
echo 2' c='echo 3 #' h='#'
a b
c ignored; echo ignored
h echo ignored
echo end
#> 1
#> 2 b
#> 3
#> end

### an empty alias leaves no command
#: -o posix
alias n= b=' '
false
n
echo $?
n echo a; b n echo b
true && n
echo c
echo d | n
cat
{ n
echo e; n
}
#> 1
#> a
#> b
#> c
#> d
#> e

### an alias can hold a here-document operator
#: -o posix
alias h='cat <<E' k='cat <<' 
h
one
E
k F
two
F
#> one
#> two

### an alias can hold a whole here-document
#: -o posix
alias h='cat <<E
body $x
E
'
x=1
h echo after
#> body 1
#> after

### aliases apply after assignments and redirections
#: -o posix
alias e='echo ok' v='x=1 ' p='printenv x'
x=1 e
>&1 e
v p
2>&1 y=2 e
#> ok
#> ok
#> 1
#> ok

### aliases apply in command substitutions
#: -o posix
alias e='echo ok' c='case a in a) echo in;; esac'
echo $(e) `e` "$(c)"
cat <<E
$(e) `e`
E
#> ok ok in
#> ok ok

### aliases in a function are fixed when it is defined
#: -o posix
alias e='echo old'
f() { e; }
alias e='echo new'
f
#> old

### a line continuation may split an alias name
#: -o posix
alias abc='echo ' d=D
a\
b\
c \
d
#> D

### a trailing blank reaches the words of for and case
#: -o posix
alias f='for ' v='i ' I='in ' w='1 2' c='case ' s='a '
f v I w; do echo $i; done
c s I a) echo match;; esac
#> 1
#> 2
#> match

### a trailing blank reaches a redirection operand
#: -o posix
alias r='echo a > ' t=target
r t
ls
#> target

### case patterns are not substituted
#: -o posix
alias a=b
case a in a) echo a;; b) echo b; esac
case b in (x) ;; a) echo no;; *) echo yes; esac
for a in a; do echo $a; done
#> a
#> yes
#> a

### alias output can be read back
#: -o posix
alias a="it's \"x\" \$y
z" 'b=' 'c%,@!-_=1'
s=$(alias a); unalias a; eval "alias $s"; [ "$s" = "$(alias a)" ] && echo same
alias nosuch 2>/dev/null || echo fails
unalias nosuch b 2>/dev/null || echo fails
alias b 2>/dev/null || echo gone
unalias -a; alias
#> same
#> fails
#> fails
#> gone

### a trailing blank reaches patterns and reserved words used as arguments
#: -o posix
alias c='case a in ' p='a)' e='echo ' if=IF f='for i ' in=no x='x=1 ' i=if n='! ' t=true
c p e if;; esac
f in 1; do echo $i; done
n t; echo $?
x i 2>/dev/null; echo $?
#> IF
#> 1
#> 1
#> 127

### an alias after a blank can yield in, do and esac
#: -o posix
alias f='for i ' D='do' I='in' semi='; ' c='case a ' w='in 1 ' E=esac ci='case a in '
set -- 1
f D echo $i; done
f semi D echo $i; done
f w semi D echo $i; done
c I esac
ci E
echo end
#> 1
#> 1
#> 1
#> end

### a case can be built from aliases
#: -o posix
alias c='case a in ' l='( ' a='a ' b='| ' r=') ' e='echo x ' s=';; ' E=esac
c l a b a r e s E
#> x

### a trailing blank reaches a here-document delimiter
#: -o posix
alias h='cat << ' E=F
h E
a
E
F
#> a
#> E

### an alias can hold a line continuation
#: -o posix
alias a='echo a \
b' c='\
' e='echo '
a
c echo c
#> a b
#> c

### an alias can close a subshell or a group
#: -o posix
alias r=')' e='echo a ' b='}' 
( e r
{ echo b; b
(echo c; r
#> a
#> b
#> c

### an alias can end in an operator
#: -o posix
alias a='echo x;' b='echo y &&' 
a
b
echo z
eval a; "$SH" -o posix -c 'alias n=""
false
n'; echo $?
#> x
#> y
#> z
#> x
#> 1

### an alias is not substituted in its own backquotes
word() { echo inner; }
alias word='echo `word` `word`'
word
#> inner inner
