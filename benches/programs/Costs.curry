-- Searches whose cost must grow in line with their size.

-- One more disequality on `w` for each element.
outside :: Int -> Bool
outside n = (w `notElem` [1 .. n]) =:= True where w free

countDown :: Int -> DET Int
countDown n = if n == 0 then 0 else countDown (n - 1)

-- Each level is a test within the last.
nested :: Int -> Bool
nested n = n == 0 || not (fails (nested (n - 1) =:= True))

-- Each call needs the table of the next.
chain :: Int -> TABLED Int
chain n = if n == 0 then 0 else 1 + chain (n - 1)

-- A table for each tail of one list.
size :: [Int] -> TABLED Int
size []       = 0
size (_ : xs) = 1 + size xs

-- The first placement of n queens, with a test after each row.
queens :: Int -> [Int]
queens n = place n []
 where
  place 0 rows = rows
  place k rows | k > 0 && safe 1 rows = place (k - 1) (row : rows)
   where
    row = anyOf [1 .. n]
    safe _ []       = True
    safe d (r : rs) = r /= row && abs (r - row) /= d && safe (d + 1) rs

-- The game of Game.curry, with any number of positions.
won :: Int -> Int
won top = length [n | n <- [top, top - 1 .. 0], not (fails (wins top n))]

wins :: Int -> Int -> TABLED Bool
wins top n | m =:= move top n && fails (wins top m) = True where m free

move :: Int -> Int -> Int
move _   n | n >= 1 = n - 1
move _   n | n >= 4 = n - 4
move top n | n `mod` 5 == 1 && n + 7 <= top = n + 7
