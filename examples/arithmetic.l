-- Lamb's syntax. With no file of that name beside it, the import gives the built-in library.
#import "stdLamb.l"

-- A definition may use a later one.
SIXTEEN := (SQUARE FOUR)
SQUARE := (\n . (MUL n n))

(PLUS TWO THREE)
:as church SIXTEEN
