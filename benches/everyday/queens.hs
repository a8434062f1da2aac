safe :: Integer -> Integer -> [Integer] -> Bool
safe _ _ [] = True
safe q distance (c : rest) = q /= c && q /= c + distance && c /= q + distance && safe q (succ distance) rest

place :: Integer -> Integer -> [[Integer]]
place _ 0 = [[]]
place n row = concatMap (\placed -> map (: placed) (filter (\q -> safe q 1 placed) [0 .. n - 1])) (place n (row - 1))

main :: IO ()
main = print (length (place 10 10))
