transpose :: [[a]] -> [[a]]
transpose rows = if null (head rows) then [] else map head rows : transpose (map tail rows)

times :: [[Integer]] -> [[Integer]] -> [[Integer]]
times a b = map (\row -> map (\column -> sum (zipWith (*) row column)) columns) a
  where columns = transpose b

main :: IO ()
main = print (sum (map sum (times matrix matrix)))
  where matrix = [[mod (i * j + j) 97 | j <- [0 .. 199]] | i <- [0 .. 199]]
