-- Programs that lean on the machine's stacks, its heap and its scheduler.

import Control.Search.SetFunctions

data Nat = Z | S Nat

nat :: Int -> Nat
nat n = if n == 0 then Z else S (nat (n - 1))

loop :: a
loop = loop

count :: Int -> Int -> Int
count n total = if n == 0 then total else count (n - 1) (total + 1)

-- A loop whose next round is a produced variable.
both :: Bool -> Bool -> Bool
both False _ = False
both True  b = b

holdsDown :: (Bool -> Bool -> Bool) -> Int -> Bool
holdsDown op n = n == 0 || op True (holdsDown op (n - 1))

-- Each level is a test within the last. It has a value for an even number.
isEven :: Int -> Bool
isEven n | n == 0 || fails (isEven (n - 1)) = True

-- The innermost of many tests demands something from outside them all.
under :: Int -> Bool -> Bool
under n x = if n == 0 then x =:= True else fails (under (n - 1) x) =:= False

-- Each level takes one element of a lazy list that the query owns.
walk :: [Int] -> Bool
walk []       = True
walk (x : xs) = x > 0 && fails (walk xs =:= True) =:= False

-- Each level has an alternative that it never needs.
hesitant :: Int -> Bool -> Bool
hesitant n x = if n == 0 then x else not (fails (hesitant (n - 1) x ? failed))

nestedSets :: Int -> Int
nestedSets n = if n == 0 then 0 else 1 + selectValue (set1 nestedSets (n - 1))

upTo :: Int -> Int
upTo n | n > 0 = upTo (n - 1) ? n

from :: Int -> Int
from n = n ? from (n + 1)

-- The endless side comes first.
backwards :: Int -> Int
backwards n = backwards (n + 1) ? n

stubborn :: Int -> Int
stubborn n = if n == 0 then 0 else loop ? stubborn (n - 1)

triangle :: (Int, Int, Int)
triangle | a * a + b * b == c * c = (a, b, c)
 where a = from 1
       b = from 1
       c = from 1

-- A set that a guard has opened goes on in the body.
least :: Int -> Int
least n | notEmpty values = minValue values where values = set1 upTo n
least'default _ = 0

digit :: Int -> Bool
digit x = x =:= anyOf [0 .. 9]

ascending :: [Int] -> Bool
ascending xs = foldr (&) True (zipWith (\x y -> (x < y) =:= True) xs (tail xs))

endless :: Int -> Bool
endless x = x =:= 1 &> loop

-- Every branch goes on for ever to the left, and leaves choices behind.
stroll :: Int -> [Int]
stroll place = if place == 4 then [] else let way = -1 ? 1 in (way :) $!! stroll (place + way)

-- On a free variable, each branch returns through one more addition than the last.
size :: [()] -> Int
size []       = 0
size (_ : xs) = 1 + size xs
