### replacement takes the first, all, the start or the end
v=abcabc
echo ${v/b/X} ${v//b/X} ${v/#a/X} ${v/%c/X} ${v//b} ${v/b*/X} ${v/#/X} ${v/%/X} ${v//}
#> aXcabc aXcaXc Xbcabc abcabX acac aX Xabcabc abcabcX abcabc

### slashes and stars can be quoted in a replacement
v='a/b*c' p='*'
echo "${v//\//_}" "${v/"$p"/-}" "${v/$p/-}" "${v//[\/*]/}" "${v/b//}" "${v////-}"
#> a_b*c a/b-c - abc a//*c a-b*c

### slices count from either end
v=abcdef n=2
echo ${v:2} ${v:1:3} ${v: -2} ${v:(-3):2} ${v:1:-1} ${v::n} ${v:n+1:n} "<${v:9}${v: -9}>"
#> cdef bcd ef de bcde ab de <>

### slices of the arguments start at 1
set -- a 'b c' d
printf '<%s>' "${@:2}" "${@: -1}" "${*:1:2}" "${@:4}" "${@:1:$#-1}" "${!#}"; echo
#> <b c><d><d><a b c><a><b c><d>

### case changes take an optional pattern
v='hello World'; echo "${v^} ${v^^} ${v,,} ${v^^[lo]}"; v=ABC; echo ${v,}
#> Hello World HELLO WORLD hello world heLLO WOrLd
#> aBC

### indirection reaches variables, arguments and elements
v=val a=(x y)
set -- one
for r in v 1 'a[1]' 'a[@]' u; do echo "${!r:-none}"; done
#> val
#> one
#> y
#> x y
#> none

### += appends, also for one command
v=a; v+=b; u+=c; v+=x printenv v; export v+=d; echo $v $u
#> abx
#> abd c
