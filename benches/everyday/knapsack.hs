step :: [Integer] -> (Int, Integer) -> [Integer]
step best (weight, value) = take weight best ++ zipWith max (drop weight best) (map (value +) best)

main :: IO ()
main = print (foldl step (replicate 4001 0) items !! 4000)
  where items = [(fromInteger (5 + mod (i * 37) 61), 1 + mod (i * 53) 89) | i <- [0 .. 299]]
