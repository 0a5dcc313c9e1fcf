-- The farmer, the wolf, the goat and the cabbage, in a file that also has what setnarr sets aside.
module Crossing where

data Bank = West | East deriving (Eq, Show)
data Cargo = Alone | Wolf | Goat | Cabbage deriving (Eq, Show)
type State = (Bank, Bank, Bank, Bank)

data Options = Options { verbose :: Bool, rounds, width :: Int }

class Pretty a where
  pretty :: a -> String
  pretty _ = "?"

across :: Bank -> Bank
across West = East ; across East = West

move :: State -> (Cargo, State)
move (f, w, g, c) = (Alone,   (across f, w, g, c))
move (f, f, g, c) = (Wolf,    (across f, across f, g, c))
move (f, w, f, c) = (Goat,    (across f, w, across f, c))
move (f, w, g, f) = (Cabbage, (across f, w, g, across f))

safe :: State -> Bool
safe (f, w, g, c) = f == g || g `notElem` [w, c]

plan :: [Cargo]
plan = from [(West, West, West, West)]
  where from seen@(here : _)
          | here == (East, East, East, East) = []
          | safe next, next `notElem` seen   = cargo : from (next : seen)
          where (cargo, next) = move here

effort :: Float
effort = 7 * 1.5e0

main :: IO ()
main = do
  let trips = plan
      options = Options { verbose = True, rounds = 1, width = 80 }
  line <- getLine
  if verbose options { verbose = null line }
  then do putStrLn "The trips:"
          mapM_ print trips
  else return ()
