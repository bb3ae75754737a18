# Draws `rows` rows of the Jobs file with replacement, in proportion to its second column, sw.
BEGIN { FS = ","; srand(1) }
NR == 1 { print; next }
{ line[++count] = $0; total += $2; upto[count] = total }
END {
  for (drawn = 0; drawn < rows; drawn++) {
    target = rand() * total
    low = 1
    high = count
    while (low < high) {
      middle = int((low + high) / 2)
      if (upto[middle] < target) low = middle + 1; else high = middle
    }
    print line[low]
  }
}
