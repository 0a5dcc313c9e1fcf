{- Relations as functions that may have several values, or none.
   {- Comments nest, so this one -} goes on to here. -}
module Family (Person (..), mother, father, parent, grandparent, ancestor, sibling, founder) where

data Person = Ada | Ben | Cora | Dirk | Elsa | Finn | Gwen
  deriving (Eq, Show)

mother, father :: Person -> Person
mother Cora = Ada
mother Dirk = Ada
mother Finn = Cora
mother Gwen = Elsa

father child = mother child `marriedTo` man where man free

marriedTo :: Person -> Person -> Person
wife `marriedTo` man | husband wife =:= man = man
  where
    husband Ada  = Ben
    husband Elsa = Dirk

parent :: Person -> Person
parent p = mother p
parent p = father p

grandparent :: Person -> Person
grandparent = parent . parent

ancestor :: Person -> Person
ancestor p = let q = parent p in q ? (ancestor $! q)

sibling :: Person -> Person
sibling p | mother p == mother q && p /= q = q
  where q free

founder :: Person -> Bool
founder p = fails $ parent p
