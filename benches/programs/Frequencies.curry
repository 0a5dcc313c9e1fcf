-- The commonest words of a text: strings, classes and a balanced tree.

import Data.Char (chr, ord)
import Data.List (sortBy)

-- An AVL tree. A node holds its height.
data Map k v = Tip | Node Int (Map k v) k v (Map k v)

height :: Map k v -> Int
height Tip              = 0
height (Node h _ _ _ _) = h

node :: Map k v -> k -> v -> Map k v -> Map k v
node l k v r = Node (1 + max (height l) (height r)) l k v r

balance :: Map k v -> k -> v -> Map k v -> Map k v
balance l k v r | slope > 1  = rotateRight l k v r
                | slope < -1 = rotateLeft l k v r
                | otherwise  = node l k v r
 where slope = height l - height r

rotateRight, rotateLeft :: Map k v -> k -> v -> Map k v -> Map k v
rotateRight (Node _ a j u b) k v r
  | height a >= height b = node a j u (node b k v r)
  | otherwise            = case b of Node _ c i t d -> node (node a j u c) i t (node d k v r)
rotateLeft l k v (Node _ a j u b)
  | height b >= height a = node (node l k v a) j u b
  | otherwise            = case a of Node _ c i t d -> node (node l k v c) i t (node d j u b)

insert :: (Ord k, Monoid v) => k -> v -> Map k v -> Map k v
insert k v Tip              = node Tip k v Tip
insert k v (Node h l j u r) = case compare k j of
  LT -> balance (insert k v l) j u r
  EQ -> Node h l j (u `mappend` v) r
  GT -> balance l j u (insert k v r)

toList :: Map k v -> [(k, v)]
toList tree = go tree []
 where go Tip              rest = rest
       go (Node _ l k v r) rest = go l ((k, v) : go r rest)

-- How often a word occurs, and the last place where it does.
data Usage = Usage { count :: Int, latest :: Int }

instance Monoid Usage where
  mempty                          = Usage 0 0
  mappend (Usage m p) (Usage n q) = Usage (m + n) (max p q)

index :: [String] -> Map String Usage
index ws = foldl (\tree (place, word) -> insert word (Usage 1 place) tree) Tip (zip [1 ..] ws)

commonest :: Int -> String -> [(String, Usage)]
commonest n = take n . sortBy (\(_, a) (_, b) -> count a >= count b) . toList . index . words

-- So many pseudo-random words. Short ones are the most frequent, as in prose.
text :: Int -> String
text n = unwords (map word (take n (iterate (\seed -> seed * 48271 `mod` 2147483647) 1)))
 where word seed = spell (seed `mod` (1 + seed `div` 65536 `mod` 20000))

spell :: Int -> String
spell n = chr (ord 'a' + n `mod` 26) : if n < 26 then "" else spell (n `div` 26)

goal :: [Int]
goal = [count usage + latest usage | (_, usage) <- commonest 3 (text 45000)]
