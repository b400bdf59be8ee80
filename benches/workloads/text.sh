# Taking URLs apart: patterns and case.
i=0 total=0
while [ $((i += 1)) -le 60000 ]; do
    url=https://user@host$i.example:8080/a/b/page$i.html?key=value
    rest=${url#*://}
    host=${rest%%/*} path=${rest#*/}
    host=${host##*@} path=${path%\?*}
    case $path in
    *.css | *.js) ;;
    */page*[05].html) total=$((total + ${#host})) ;;
    esac
done
echo $total
