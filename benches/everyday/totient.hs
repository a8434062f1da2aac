totient :: Integer -> Integer
totient n = count 1 0
  where count k found = if k > n then found else count (succ k) (if euclid n k == 1 then succ found else found)
        euclid a b = if b == 0 then a else euclid b (mod a b)

main :: IO ()
main = print (foldl (\total n -> total + totient n) 0 [1 .. 1499])
