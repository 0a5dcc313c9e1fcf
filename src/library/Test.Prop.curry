-- Properties of programs, under the names that CurryCheck gives them.
--
-- A property only holds its operands, unevaluated. `setnarr test` takes it apart with the selectors
-- at the end, and searches for the values of each operand by itself. So all the choices of an
-- operand count, also those of an argument that a function passed on.

module Test.Prop
  ( Prop, (-=-), (<~>), (<~~>), (~>), (<~), (#), (#<), (#>), (==>)
  , is, isAlways, isEventually, uniquely, always, eventually
  , failing, successful, deterministic, solutionOf, for, forAll
  , label, classify, trivial, collect, collectAs
  ) where

infix  1 -=-, <~>, <~~>, ~>, <~, #, #<, #>, `is`, `isAlways`, `isEventually`, `trivial`
infixr 0 ==>

-- What is claimed, two operands, and the property that follows for a value.
data Prop = Prop Claim Any Any (Any -> Prop)

data Claim
  = Equal | SameSet | SameMultiset | Superset | Subset | Exactly | Fewer | More
  | Only | Every | Some | Failing | Successful | Given | For | ForAll

-- A value whose type is forgotten.
data Any = Any

-- Each side has one value, found once, and they are equal.
(-=-) :: (Eq a, Show a) => a -> a -> Prop
x -=- y = claim Equal x y

-- Both sides have the same values.
(<~>) :: (Eq a, Show a) => a -> a -> Prop
x <~> y = claim SameSet x y

-- Both sides have the same values, each as often.
(<~~>) :: (Eq a, Show a) => a -> a -> Prop
x <~~> y = claim SameMultiset x y

-- The left side has every value of the right one.
(~>) :: (Eq a, Show a) => a -> a -> Prop
x ~> y = claim Superset x y

-- The right side has every value of the left one.
(<~) :: (Eq a, Show a) => a -> a -> Prop
x <~ y = claim Subset x y

-- It has just so many different values.
(#) :: (Eq a, Show a) => a -> Int -> Prop
x # n = claim Exactly x n

(#<) :: (Eq a, Show a) => a -> Int -> Prop
x #< n = claim Fewer x n

(#>) :: (Eq a, Show a) => a -> Int -> Prop
x #> n = claim More x n

-- A case counts only if the condition can be true.
(==>) :: Bool -> Prop -> Prop
condition ==> property = Prop Given (normalForm condition) Any (const property)

-- It has one value, found once, and that satisfies the predicate.
is :: Show a => a -> (a -> Bool) -> Prop
is x p = judged Only x p

isAlways :: Show a => a -> (a -> Bool) -> Prop
isAlways x p = judged Every x p

isEventually :: Show a => a -> (a -> Bool) -> Prop
isEventually x p = judged Some x p

uniquely :: Bool -> Prop
uniquely condition = is condition id

always :: Bool -> Prop
always condition = isAlways condition id

eventually :: Bool -> Prop
eventually condition = isEventually condition id

failing :: Show a => a -> Prop
failing x = claim Failing x ()

successful :: Show a => a -> Prop
successful x = claim Successful x ()

deterministic :: Show a => a -> Prop
deterministic x = is x (const True)

-- The values that satisfy a predicate, found by narrowing.
solutionOf :: Data a => (a -> Bool) -> a
solutionOf p | p x = x where x free

-- The property holds for every value of an expression.
for :: Show a => a -> (a -> Prop) -> Prop
for x property = Prop For (normalForm x) Any (property . normalForm)

-- The property holds for every element of a list. What follows for a place in the list is a
-- property that holds the element there, if there is one.
forAll :: Show a => [a] -> (a -> Prop) -> Prop
forAll xs property = Prop ForAll Any Any (\place -> at (drop (normalForm place) xs))
 where at []      = claim Failing () ()
       at (x : _) = Prop Given (normalForm x) Any (const (property x))

-- CurryCheck keeps statistics with these. Here they change nothing.
label :: String -> Prop -> Prop
label _ property = property

classify :: Bool -> String -> Prop -> Prop
classify _ _ property = property

trivial :: Bool -> Prop -> Prop
trivial _ property = property

collect :: Show a => a -> Prop -> Prop
collect _ property = property

collectAs :: Show a => String -> a -> Prop -> Prop
collectAs _ _ property = property

claim :: Claim -> a -> b -> Prop
claim what x y = Prop what (normalForm x) (normalForm y) failed

-- Pairs each value with the truth of the predicate, which is false where the predicate fails.
judged :: Claim -> a -> (a -> Bool) -> Prop
judged what x p = claim what (x, not (fails (p x =:= True))) x

-- The prelude's operation, at a type that lets it forget or recall the type of its operand.
normalForm :: a -> b
normalForm external

claimOf :: Prop -> Claim
claimOf (Prop what _ _ _) = what

leftOf :: Prop -> Any
leftOf (Prop _ x _ _) = x

rightOf :: Prop -> Any
rightOf (Prop _ _ y _) = y

bothOf :: Prop -> (Any, Any)
bothOf (Prop _ x y _) = (x, y)

following :: Prop -> Any -> Prop
following (Prop _ _ _ next) value = next value

-- The values of the left operand that are in a list, or else those that are not.
leftAmong :: Prop -> Bool -> [Any] -> Any
leftAmong (Prop _ x _ _) wanted values | (x `elem` values) == wanted = x
