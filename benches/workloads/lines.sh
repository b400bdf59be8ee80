# Reading and splitting a file.
seq -f '%g,north,some words,17' 50000 >rows
sum=0
while IFS=, read -r id region note amount; do
    sum=$((sum + amount))
done <rows
echo $sum
