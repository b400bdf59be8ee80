### lists nest and multiply
echo {a,b{1,2},}x {1,2}{y,z}; printf '<%s>' {,} a{,} ""{,}; echo
#> ax b1x b2x x 1y 1z 2y 2z
#> <a><a><><>

### ranges step, descend and pad
echo {3..-1} {01..10..4} {a..e..2} {5..1..-2} {-02..1} {1..1}
#> 3 2 1 0 -1 01 05 09 a c e 5 3 1 -02 -01 000 001 1

### what is no list or range stays as it is
echo {} {a} {a..} {1..b} {a,b "{a,b}" \{a,b} {a\,b} {a,"b,c"} x{{a,b}} {1...3}
#> {} {a} {a..} {1..b} {a,b {a,b} {a,b} {a,b} a b,c x{a} x{b} {1...3}

### assignments and case words keep their braces
v={a,b}; echo "$v"; case {a,b} in '{a,b}') echo kept;; esac; cat <<<{a,b}
#> {a,b}
#> kept
#> {a,b}

### the results undergo tilde and pathname expansion
HOME=/h; touch a.c b.h; echo *.{c,h,o} {~,~/x} ~/{a,b}
#> a.c b.h *.o /h /h/x /h/a /h/b

### braces work in for lists and arrays
a=({1..3}x); for i in {a,b}"${#a[@]}"; do echo "$i"; done
#> a3
#> b3

### a list combines with variables and substitutions
n=3 v='{p,q}'; echo {1..$n} $v ${n}{a,b} {$(echo 1,2),z}
#> {1..3} {p,q} 3a 3b 1,2 z
