-- Queries that never end, each in its own way.

import Control.Search.SetFunctions

data Nat = Z | S Nat

loop :: Int
loop = loop

from :: Int -> Int
from n = n ? from (n + 1)

-- An endless value.
omega :: Nat
omega = S omega

-- Tests nested without end.
deeper :: Nat -> Bool
deeper n = fails (deeper (S n))

-- Holds on to all that it builds.
hoard :: [Nat] -> Int
hoard xs = hoard (Z : xs) + length xs
