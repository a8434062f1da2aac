-- Prints whether the halves of the pair `program` have one normal form. Values may be stuck.
data V = V (V -> V) | Atom !Int | Stuck !V V

infixl 9 #
(#) :: V -> V -> V
V f # x = f x
f # x = Stuck f x

equal :: Int -> V -> V -> Bool
equal n (V f) (V g) = n `seq` equal (n + 1) (f (Atom n)) (g (Atom n))
equal n (Stuck f x) (Stuck g y) = equal n f g && equal n x y
equal _ (Atom a) (Atom b) = a == b
equal _ _ _ = False

main :: IO ()
main = case program # Atom (-1) of
  Stuck (Stuck _ a) b -> putStrLn (if equal 0 a b then "true" else "false")
  _ -> fail "no pair"
