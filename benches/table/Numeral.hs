-- Prints `program`, which is a Scott numeral. Every value is a function under a newtype, which costs nothing.
import Unsafe.Coerce (unsafeCoerce)

newtype V = V (V -> V)

infixl 9 #
(#) :: V -> V -> V
V f # x = f x

data Seen = Zero | Next V

{-# NOINLINE seen #-}
seen :: V -> Seen
seen n = unsafeCoerce (n # unsafeCoerce Zero # V (unsafeCoerce . Next))

count :: Int -> V -> Int
count k n = k `seq` case seen n of
  Zero -> k
  Next m -> count (k + 1) m

main :: IO ()
main = print (count 0 program)
