-- One claim of determinism that is proved, one that is open, and one that is wrong.

second :: [a] -> DET a
second (_ : x : _) = x

least :: [Int] -> DET Int
least xs | all (x <=) xs = x where x = member xs

anyone :: [Bool] -> DET Bool
anyone xs = member xs

member :: [a] -> a
member (x : _)  = x
member (_ : xs) = member xs

main = least [member [1, 2], 3]
