-- The shortest plans in a world of blocks: iterative deepening with set functions, and negative
-- preconditions with a default rule.

import Control.Search.SetFunctions

data Block = A | B | C | D | E | F deriving (Eq, Ord, Show)
data Place = Floor | Top Block deriving (Eq, Ord, Show)
data Move = Move Block Place deriving (Eq, Ord, Show)

-- Where each block stands.
type World = [(Block, Place)]

clear :: World -> Block -> Bool
clear (_ ++ [(_, Top block)] ++ _) block = False
clear'default _ _ = True

-- Any legal move, with the world after it.
step :: World -> (Move, World)
step world@(before ++ [(block, from)] ++ after)
  | clear world block && to /= from = (Move block to, before ++ [(block, to)] ++ after)
 where to = destination world block

destination :: World -> Block -> Place
destination _     _     = Floor
destination world block | other /= block && clear world other = Top other
 where other = fst (anyOf world)

-- Any plan of so many moves that never returns to a world.
plan :: World -> [World] -> World -> Int -> [Move]
plan target seen world n
  | n == 0 && world == target          = []
  | n > 0 && next `notElem` seen       = (move :) $! plan target (world : seen) next (n - 1)
 where (move, next) = step world

shortest :: World -> World -> [[Move]]
shortest start target = head [sortValues plans | n <- [0 ..], let plans = set4 plan target [] start n, notEmpty plans]

-- The length of the shortest plans, and their number.
goal :: [Int]
goal = [length (head plans), length plans]
 where
  plans  = shortest start target
  start  = [(A, Floor), (B, Top A), (C, Top B), (D, Floor), (E, Top D), (F, Top E)]
  target = [(A, Top E), (B, Top C), (C, Floor), (D, Top B), (E, Top F), (F, Floor)]
