-- Saying "otherwise" without an order of rules, after Antoy and Hanus, "Default Rules for Curry".
-- A default rule applies where the patterns and guard of no standard rule hold.

import Control.Search.SetFunctions
import Test.Prop

-- Default rules rest on set functions, which collect a call's choices but not its argument's.

neighbour :: Int -> Int
neighbour n = (n - 1) ? (n + 1)

aSetForEachArgument = sortValues (set1 neighbour (10 ? 20)) <~~> ([9, 11] ? [19, 21])

-- These default rules could be written out as standard rules, and are compiled so.

couple :: [a] -> [b] -> [(a, b)]
couple (a : as) (b : bs) = (a, b) : couple as bs
couple'default _ _ = []

swapTwo :: [a] -> [a]
swapTwo [a, b] = [b, a]
swapTwo'default list = list

both :: Bool -> Bool -> Bool
both True True = True
both'default _ _ = False

end :: [a] -> a
end [a] = a
end'default (_ : rest) = end rest

present :: [Maybe a] -> [a]
present []              = []
present (Just a : rest) = a : present rest
present'default (_ : rest) = present rest

theShorterListEndsIt = couple "ab" [1, 2, 3] -=- [('a', 1), ('b', 2)]
eachChoiceOnItsOwn   = couple ("a" ? "") [1] <~~> ([('a', 1)] ? [])
onlyTwoAreSwapped    = map swapTwo ["a", "ab", "abc"] -=- ["a", "ba", "abc"]
bothIsConjunction a b = both a b -=- (a && b)
unknownsAreNarrowed  = (let a free in both a True =:= False &> a) <~~> False
theEndOfAList        = end "abc" -=- 'c'
nothingIsLeftOut     = present [Nothing, Just 1, Nothing, Just 2] -=- [1, 2]

-- A default rule demands no more than the standard rules do: here, first the second argument.

postage :: Char -> Int -> Int
postage 'A' 1 = 90
postage _   2 = 150
postage'default _ weight = 80 * weight

endless :: a
endless = endless

onlyWhatIsNeeded = map (postage endless) [2, 5] -=- [150, 400]

-- A functional pattern stands for endlessly many patterns, so no rules could list the rest.

twice :: Data a => [a] -> a
twice (_ ++ [a] ++ _ ++ [a] ++ _) = a

apart :: Data a => Int -> [a] -> (a, a)
apart distance (_ ++ [a] ++ gap ++ [b] ++ _) | length gap == distance - 1 = (a, b)

allDiffer :: Data a => [a] -> Bool
allDiffer (_ ++ [a] ++ _ ++ [a] ++ _) = False
allDiffer'default _ = True

entry :: (Data k, Data v) => k -> [(k, v)] -> Maybe v
entry key (_ ++ [(key, value)] ++ _) = Just value
entry'default _ _ = Nothing

isDecimal :: String -> Bool
isDecimal (("" ? "-") ++ whole ++ '.' : fraction) | isRun whole && isRun fraction = True
 where isRun text = not (null text) && all isDigit text
isDecimal'default _ = False

unspaced :: String -> String
unspaced (before ++ ' ' : after) = unspaced (before ++ after)
unspaced'default text = text

everyRepeatedElement = twice "abba" <~~> ('a' ? 'b')
pairsAtADistance     = apart 2 "abcd" <~~> (('a', 'c') ? ('b', 'd'))
aRepetitionIsSeen    = map allDiffer ["aba", "abc"] -=- [False, True]
everyEntryIsGiven    = entry 'a' [('a', 1), ('b', 2), ('a', 3)] <~~> (Just 1 ? Just 3)
anAnswerForEachKey   = entry ('a' ? 'b') [('b', 2)] <~~> (Nothing ? Just 2)
decimalsAreKnown     = map isDecimal ["-2.50", "2.", "a.5"] -=- [True, False, False]
spacesGoInAnyOrder   = unspaced "a b c" <~> "abc"

-- The same with a guard, which may hold in several ways or in none.

entryByGuard :: (Data k, Data v) => k -> [(k, v)] -> Maybe v
entryByGuard key table | _ ++ [(key, value)] ++ _ =:= table = Just value where value free
entryByGuard'default _ _ = Nothing

theGuardAgrees = entryByGuard (1 ? 2) [(1, 'a'), (1, 'b')] <~~> (Just 'a' ? Just 'b' ? Nothing)

-- An argument that fails does not let the default rule in.

isNothingness :: () -> Bool
isNothingness unit | unit == () = True
isNothingness'default _ = False

aFailingArgumentFails = failing (isNothingness failed)
aFailingTableFails    = failing (entry 'a' (failed :: [(Char, Int)]))
