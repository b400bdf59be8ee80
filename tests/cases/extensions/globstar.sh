### two stars descend only with the option
mkdir -p a/b .h
touch x.c a/y.c a/b/z.c .h/w.c
echo **/*.c
shopt -s globstar
echo **/*.c
echo **/
echo a/**
echo **
#> a/y.c
#> a/b/z.c a/y.c x.c
#> a/ a/b/
#> a/ a/b a/b/z.c a/y.c
#> a a/b a/b/z.c a/y.c x.c

### two stars do not follow links
shopt -s globstar
mkdir -p a/b
touch a/b/f
ln -s .. a/up
echo **/f
echo a**/b "**"/f
#> a/b/f
#> a/b **/f

### set -o globstar turns two stars on
mkdir -p a/b; touch a/b/f
set -o globstar; echo **/f
set +o globstar; echo **/f
#> a/b/f
#> **/f
