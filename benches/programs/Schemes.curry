-- Four functions with a default rule, for timing the schemes that compile it.

pairUp :: [a] -> [b] -> [(a, b)]
pairUp (x : xs) (y : ys) = (x, y) : pairUp xs ys
pairUp'default _ _ = []

both :: Bool -> Bool -> Bool
both True True = True
both'default _ _ = False

final :: [a] -> a
final [x] = x
final'default (_ : xs) = final xs

present :: [Maybe a] -> [a]
present []            = []
present (Just x : xs) = x : present xs
present'default (_ : xs) = present xs

zipped, conjoined, lastOf, kept :: Int -> Int
zipped n    = length (pairUp [1 .. n] [1 ..])
conjoined n = length (filter (\k -> both (even k) (k > 0)) [1 .. n])
lastOf n    = final [1 .. n]
kept n      = length (present [if even k then Just k else Nothing | k <- [1 .. n]])
