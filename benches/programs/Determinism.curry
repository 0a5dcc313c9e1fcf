-- Operations whose rules overlap but agree, with and without `DET`.

sortAll :: [Int] -> [Int]
sortAll (xs ++ [x, y] ++ ys) | x > y = sortAll (xs ++ [y, x] ++ ys)
sortAll'default xs = xs

sortOnce :: [Int] -> DET [Int]
sortOnce (xs ++ [x, y] ++ ys) | x > y = sortOnce (xs ++ [y, x] ++ ys)
sortOnce'default xs = xs

thinAll :: [Int] -> [Int]
thinAll (xs ++ [e] ++ ys ++ [e] ++ zs) = thinAll (xs ++ [e] ++ ys ++ zs)
thinAll'default xs = xs

thinOnce :: [Int] -> DET [Int]
thinOnce (xs ++ [e] ++ ys ++ [e] ++ zs) = thinOnce (xs ++ [e] ++ ys ++ zs)
thinOnce'default xs = xs

lastAll :: [Int] -> Int
lastAll (_ ++ [x]) = x

lastOnce :: [Int] -> DET Int
lastOnce (_ ++ [x]) = x
