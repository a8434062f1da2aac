readNat :: String -> Integer
readNat = foldl (\n c -> 10 * n + toInteger (fromEnum c - fromEnum '0')) 0

main :: IO ()
main = print (sum (map readNat (filter isPalindrome (words (unwords (map show [0 .. 299999 :: Integer]))))))
  where isPalindrome word = word == reverse word
