-- Work for each kind of instruction that the native tier compiles.

import Control.Search.SetFunctions
import Data.List (last, sum)

data Nat = Z | S Nat
data Tree = Leaf | Node Tree Int Tree | Wide Int Int Int Int Int Tree deriving (Eq, Ord)

count :: Int -> Int -> Int
count n total = if n == 0 then total else count (n - 1) $! total + n

loop :: Int -> Int
loop n = n `seq` loop (n + 1)

-- Sums and products at the edge of a word, and each division with all signs.
edges :: [Int]
edges = [op x y | op <- [(+), (-), (*)], x <- numbers, y <- numbers]
 where numbers = [0, 1, -1, 2, 2 ^ 31, -2 ^ 31, 2 ^ 62 - 1, -2 ^ 62, 2 ^ 62]

divisions :: [[Int]]
divisions = [divide x y | x <- [-2 ^ 62, -9, -8, -1, 0, 7, 8, 2 ^ 62 - 1], y <- [-3, -1, 1, 3, 4]]
 where divide x y = [div x y, mod x y, quot x y, rem x y, div x 4, mod x 4, quot x 4, rem x 3]

vowel :: Char -> Bool
vowel c = case c of { 'a' -> True; 'e' -> True; 'i' -> True; 'o' -> True; 'u' -> True; _ -> False }

days :: Int -> Int
days m = case m of { 2 -> 28; 4 -> 30; 6 -> 30; 9 -> 30; 11 -> 30; -7 -> 0; _ -> 31 }

grow :: Int -> Tree
grow n | n == 0    = Leaf
       | odd n     = Node (grow (n - 1)) n (grow (n `div` 2))
       | otherwise = Wide n 1 2 3 4 (grow (n - 1))

place :: a -> [a] -> [a]
place x ys       = x : ys
place x (y : ys) = y : place x ys

peaceful :: [Int] -> [Int]
peaceful (_ ++ [x] ++ between ++ [y] ++ _) | abs (x - y) == length between + 1 = failed
peaceful'default rows = rows

queens :: Int -> [Int]
queens n = peaceful (foldr place [] [1 .. n])

fewer :: Nat -> Nat
fewer (S n) = n ? fewer n

wins :: (Nat, Nat) -> Bool
wins (m, n) | next =:= ((fewer m, n) ? (m, fewer n)) && fails (wins next) = True where next free

nat :: Int -> Nat
nat n = if n == 0 then Z else S (nat (n - 1))

-- A costly list that each branch of a choice needs.
shared :: Int -> Int
shared n = let xs = map (\k -> count k 0) [1 .. n] in anyOf [1 .. 20] + sum xs

-- A list that lives long, while much else is made and dropped.
ageing :: Int -> Int
ageing n = let xs = id $!! [1 .. n] in length xs + sum (map (\k -> length [1 .. k `mod` 20]) xs) + last xs
