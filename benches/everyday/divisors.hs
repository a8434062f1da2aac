divisors :: Integer -> [Integer]
divisors n = filter (\d -> mod n d == 0) [1 .. n - 1]

main :: IO ()
main = print (length (filter (\n -> sum (divisors n) > n) [1 .. 3999]))
