-- Operations that reach one value in many ways, after Antoy and Hanus, "Eliminating Irrelevant
-- Non-determinism in Functional Logic Programs". With DET, the first way is the only one taken.

import Data.List (delete, sort)
import Test.Prop

-- A least element may stand in the list more than once.

anyLeast :: [Int] -> Int
anyLeast list@(_ ++ least : _) | all (>= least) list = least

theLeast :: [Int] -> DET Int
theLeast list = anyLeast list

bySelection :: [Int] -> [Int]
bySelection []           = []
bySelection list@(_ : _) = let least = theLeast list in least : bySelection (delete least list)

onceForEachPlace = anyLeast [2, 1, 1] <~~> (1 ? 1)
onceInAll        = bySelection [2, 1, 3, 1] -=- [1, 1, 2, 3]

-- Any neighbours that are out of order may be exchanged.

byExchange :: [Int] -> DET [Int]
byExchange (before ++ a : b : after) | a > b = byExchange (before ++ b : a : after)
byExchange'default list = list

exchangingSorts list = byExchange list -=- sort list

-- The Dutch national flag: any two stripes that are out of order may be exchanged.

data Stripe = Red | White | Blue deriving (Eq, Ord, Show)

hoist :: [Stripe] -> DET [Stripe]
hoist (top ++ a : middle ++ b : bottom) | a > b = hoist (top ++ b : middle ++ a : bottom)
hoist'default flag = flag

theFlagIsInOrder = hoist [Blue, White, Red, Blue, Red] -=- [Red, Red, White, Blue, Blue]

-- DET cuts the operation's own choices, and not those of its arguments.

firstOfEach :: Data a => [a] -> DET [a]
firstOfEach (before ++ a : middle ++ a : after) = firstOfEach (before ++ a : middle ++ after)
firstOfEach'default list = list

oneValueForEachArgument = firstOfEach ['a', 'a' ? 'b', 'a'] <~~> ("a" ? "ab")

-- Nor does it evaluate more of an argument than the rules do.

front :: [a] -> DET a
front (a : _) = a
front list    = head list

end :: Data a => [a] -> DET a
end (_ ++ [a]) = a

argumentsStayLazy = (front (repeat 'a'), end [failed, 'z']) -=- ('a', 'z')

-- Rewriting alone could not show this one deterministic: the choice is made once for both factors.

area :: Int -> DET Int
area side = let signed = side ? negate side in signed * signed

aSquareHasOneArea side = area side -=- side * side
