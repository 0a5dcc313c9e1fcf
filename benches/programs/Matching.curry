-- The same two searches by a strict equation, by `=:<=` and by `=:<<=`.

data Exp = Lit Int | Var Int | Add Exp Exp | Mul Exp Exp

-- The equation is a parameter, so that the general routines are timed, not specialised code.
lastBy :: ([Int] -> [Int] -> Bool) -> [Int] -> Int
lastBy equation xs | equation (_ ++ [x]) xs = x where x free

lastOf :: [Int] -> Int
lastOf (_ ++ [x]) = x

-- Elements that are costly to evaluate, of which only the last is needed.
costly :: Int -> [Int]
costly n = map (\k -> length [1 .. 50] + k) [1 .. n]

within :: Exp -> Exp
within e = e ? Add (within e) _ ? Add _ (within e) ? Mul (within e) _ ? Mul _ (within e)

variableBy :: (Exp -> Exp -> Bool) -> Exp -> Int
variableBy equation e | equation (within (Var v)) e = v where v free

variableOf :: Exp -> Int
variableOf (within (Var v)) = v

tree :: Int -> Int -> Exp
tree depth n = if depth == 0 then Mul (Lit 1) (Var n)
               else Add (tree (depth - 1) (2 * n)) (tree (depth - 1) (2 * n + 1))
