-- Recursion without a name, through a fixed point.
#import "stdLamb.l"

STEP := (\again n . (IS_ZERO n) ONE (MUL n (again (PRED n))))
FACTORIAL := (Z STEP)

:as church (FACTORIAL FOUR)
