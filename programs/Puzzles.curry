-- Negation by a default rule: the standard rule finds a fault and fails, and the default rule
-- passes whatever has none. Both puzzles are those of Antoy and Hanus, "Default Rules for Curry".

import Test.Prop

-- A board lists the rank of the queen on each file.

anywhere :: a -> [a] -> [a]
anywhere a list       = a : list
anywhere a (b : rest) = b : anywhere a rest

noDiagonal :: [Int] -> [Int]
noDiagonal (_ ++ one : gap ++ other : _) | abs (one - other) == 1 + length gap = failed
noDiagonal'default board = board

queens :: Int -> [Int]
queens size = noDiagonal (foldr anywhere [] [1 .. size])

noBoardOfThree   = failing (queens 3)
twoBoardsOfFour  = queens 4 <~~> ([2, 4, 1, 3] ? [3, 1, 4, 2])
tenBoardsOfFive  = queens 5 # 10

-- A map gives each country an ink.

data Country = Belgium | France | Germany | Luxembourg | Netherlands deriving (Eq, Show)
data Ink = Cyan | Magenta | Yellow | Black deriving (Eq, Show)

frontiers :: [(Country, Country)]
frontiers =
  [ (Belgium, France), (Belgium, Germany), (Belgium, Luxembourg), (Belgium, Netherlands)
  , (Germany, France), (Luxembourg, France), (Germany, Luxembourg), (Netherlands, Germany) ]

noClash :: [(Country, Country)] -> [(Country, Ink)] -> [Ink]
noClash (_ ++ ((a, b) ? (b, a)) : _) (_ ++ (a, ink) : _ ++ (b, ink) : _) = failed
noClash'default _ inked = map snd inked

inking :: [Ink] -> [Ink]
inking inks = noClash frontiers [(country, anyOf inks) | country <- [Belgium .. Netherlands]]

threeInksAreTooFew = failing (inking [Cyan, Magenta, Yellow])
fourInksAreEnough  = inking [Cyan, Magenta, Yellow, Black] # 48
