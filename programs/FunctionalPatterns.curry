-- Patterns that call functions, after Antoy and Hanus, "Declarative Programming with Function
-- Patterns". Such a pattern stands for every constructor term that it evaluates to.

import Data.List (nub, sort)
import Test.Prop

-- An equation needs the whole list in normal form. A pattern needs only its spine.

endByEquation :: Data a => [a] -> a
endByEquation list | front ++ [end] =:= list = end where front, end free

endByPattern :: Data a => [a] -> a
endByPattern (_ ++ [end]) = end

bothFindTheEnd         = (endByEquation "abc", endByPattern "abc") -=- ('c', 'c')
theEquationIsStrict    = failing (endByEquation [failed, 'z'])
thePatternIsLazy       = endByPattern [failed, 'z'] -=- 'z'
anEmptyListHasNoEnd    = failing (endByPattern "")

-- Whether a variable is repeated is judged once the pattern has been evaluated.

copies :: a -> (a, a)
copies x = (x, x)

tagged :: Int -> a -> (Int, a)
tagged tag x = (tag, x)

isDoublet :: (Int, Int) -> Bool
isDoublet (copies _) = True

hasTagSeven :: (Int, Int) -> Bool
hasTagSeven (tagged (const 7 x) x) = True

aCopyMustBeEqual       = always (isDoublet (4, 4))
unequalPartsDoNotMatch = failing (isDoublet (4, 5))
anErasedUseAsksNothing = always (hasTagSeven (7, failed))

-- Kaprekar's routine takes a number's digits in falling order, less the same in rising order.
-- The pattern finds the first repetition in its endless chain, which no equation could.

kaprekar :: Int -> Int
kaprekar n = number (reverse rising) - number rising
 where rising   = sort (digits n)
       digits m = if m < 10 then [m] else m `mod` 10 : digits (m `div` 10)
       number   = foldl (\total digit -> 10 * total + digit) 0

untilRepetition :: [Int] -> DET [Int]
untilRepetition (seen ++ again : _) | again `elem` seen && nub seen == seen = seen ++ [again]

theChainOf123 = untilRepetition (iterate kaprekar 123) -=- [123, 198, 792, 693, 594, 495, 495]
