-- Search trees and sorting, indented with tabs.

data Tree a = Leaf | Node (Tree a) a (Tree a)

insert :: (Ord a) => a -> Tree a -> Tree a
insert x Leaf = Node Leaf x Leaf
insert x tree@(Node left y right) =
	case compare x y of
		LT -> Node (insert x left) y right
                EQ -> tree
	        GT -> Node left y (insert x right)

treeSort :: forall a . Ord a => [a] -> [a]
treeSort = walk . foldr insert Leaf where
	walk :: Tree b -> [b]
	walk t = fcase t of
		Leaf -> []
		Node l x r -> walk l ++ [x] ++ walk r

quickSort [] = []
quickSort (pivot : rest) =
	let	(small, large) = split rest
		split = foldr place ([], [])
		place x ~(s, l) = if x < pivot
			then (x : s, l)
			else (s, x : l)
	in quickSort small ++ pivot : quickSort large

member :: Tree a -> a
member t = fcase t of
	Node l _ _ -> member l
	Node _ x _ -> x
	Node _ _ r -> member r
