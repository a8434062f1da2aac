quicksort :: [Integer] -> [Integer]
quicksort [] = []
quicksort (p : rest) = quicksort (filter (< p) rest) ++ p : quicksort (filter (>= p) rest)

main :: IO ()
main = print (foldl (\hash x -> mod (31 * hash + x) 1000000007) 0 (quicksort randoms))
  where randoms = take 200000 (iterate (\x -> mod (48271 * x) 2147483647) 1)
