### the dot search follows the shell's folder
mkdir top top/lib; echo 'echo found' >top/lib/script
PATH=lib:$PATH; cd top; . script
#> found

### cd follows CDPATH and says where it went
mkdir projects projects/app; start=$PWD
CDPATH=/nowhere:$start/projects
said=$(cd app); echo "${said#"$start"}"
#> /projects/app

### -L and -P are options of cd
mkdir folder; cd -P folder; cd -L ..; cd -L -P -- folder; echo "${PWD##*/}"
#> folder

### cd respects a read-only PWD or OLDPWD
mkdir folder
(readonly PWD; cd folder) || echo refused
(readonly OLDPWD; cd folder) || echo refused
#> refused
#> refused
#! PWD: is read-only
