data Tree = Leaf | Node Tree Integer Tree

insert :: Integer -> Tree -> Tree
insert x Leaf = Node Leaf x Leaf
insert x t@(Node l y r)
  | x < y = Node (insert x l) y r
  | x > y = Node l y (insert x r)
  | otherwise = t

member :: Integer -> Tree -> Bool
member _ Leaf = False
member x (Node l y r) = x == y || member x (if x < y then l else r)

size, depth :: Tree -> Integer
size Leaf = 0
size (Node l _ r) = size l + succ (size r)
depth Leaf = 0
depth (Node l _ r) = succ (max (depth l) (depth r))

keys :: Integer -> [Integer]
keys seed = map (\x -> mod (div x 256) 1000000) (take 200000 randoms)
  where randoms = iterate (\x -> mod (1103515245 * x + 12345) 2147483648) seed

main :: IO ()
main = print (size t + depth t + toInteger (length (filter (`member` t) (keys 2))))
  where t = foldl (flip insert) Leaf (keys 1)
