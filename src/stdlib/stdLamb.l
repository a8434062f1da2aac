-- The library that Lamb documents, with Church encodings throughout.
-- Everything but Y and Z has a normal form, so it works under `applicative` too.

-- True: picks the first of two.
T := (\yes no . yes)
-- False: picks the second of two.
F := (\yes no . no)

-- q if p is true, and otherwise F.
AND := (\p q . p q F)
-- T if p is true, and otherwise q.
OR := (\p q . p T q)
-- The opposite of p.
NOT := (\p . p F T)
-- Picks a branch. Under an eager strategy, pass `\_ . branch` for each and apply the result to ID.
IF := (\p yes no . p yes no)

-- The Church numeral 0. Those up to TEN follow.
ZERO := (\f x . x)
ONE := (\f x . f x)
TWO := (\f x . f (f x))
THREE := (\f x . f (f (f x)))
FOUR := (\f x . f (f (f (f x))))
FIVE := (\f x . f (f (f (f (f x)))))
SIX := (\f x . f (f (f (f (f (f x))))))
SEVEN := (\f x . f (f (f (f (f (f (f x)))))))
EIGHT := (\f x . f (f (f (f (f (f (f (f x))))))))
NINE := (\f x . f (f (f (f (f (f (f (f (f x)))))))))
TEN := (\f x . f (f (f (f (f (f (f (f (f (f x))))))))))

-- One more than n.
S := (\n f x . f (n f x))
-- The sum of m and n.
PLUS := (\m n f x . m f (n f x))
-- The product of m and n.
MUL := (\m n f x . m (n f) x)
-- One less than n, or ZERO for ZERO.
PRED := (\n f x . n (\before next . next (before f)) (\_ . x) ID)

-- Whether n is ZERO.
IS_ZERO := (\n . n (\_ . F) T)
-- Whether m is at least n.
GTE := (\m n . IS_ZERO (m PRED n))
-- Whether m equals n.
EQ := (\m n . AND (GTE m n) (GTE n m))

-- Two values together.
PAIR := (\a b take . take a b)
-- The first of a pair.
FST := (\pair . pair T)
-- The second of a pair.
SND := (\pair . pair F)

-- Gives its argument back.
ID := (\x . x)
-- Applies its argument to itself.
IDENTITY := (\x . x x)
-- The fixed-point combinator for `normal`. It diverges under `value` and `applicative`.
Y := (\f . (\x . f (x x)) (\x . f (x x)))
-- The fixed-point combinator for `value`, and for `normal` too. Like any, it has no normal form,
-- so `applicative`, which reduces under lambdas, cannot finish with it.
Z := (\f . (\x . f (\v . x x v)) (\x . f (\v . x x v)))
