-- Rewriting anywhere in a tree with one rule. Antoy and Hanus use this task both for functional
-- patterns and for DET.

import Test.Prop

infixl 6 :+
infixl 7 :*

data Formula = Number Int | Name String | Formula :+ Formula | Formula :* Formula
  deriving (Eq, Show)

data Turn = L | R

-- The formula with another part at the end of a route.
graft :: [Turn] -> Formula -> Formula -> Formula
graft []          part _        = part
graft (L : route) part (a :+ b) = graft route part a :+ b
graft (L : route) part (a :* b) = graft route part a :* b
graft (R : route) part (a :+ b) = a :+ graft route part b
graft (R : route) part (a :* b) = a :* graft route part b

-- The long ways to write a formula.
padded :: Formula -> Formula
padded a = (Number 0 :+ a) ? (a :+ Number 0) ? (Number 1 :* a) ? (a :* Number 1)

-- One step, at any place.
trim :: Formula -> Formula
trim (graft route (padded part) whole) = graft route part whole

-- All steps. Their order does not matter, so one order is enough.
tidy :: Formula -> DET Formula
tidy (graft route (padded part) whole) = tidy (graft route part whole)
tidy'default formula = formula

nameIn :: Formula -> String
nameIn (graft _ (Name name) _) = name

x, y :: Formula
x = Name "x"
y = Name "y"

aStepIsTakenAnywhere = trim (Number 1 :* (x :+ Number 0)) <~> ((x :+ Number 0) ? (Number 1 :* x))
noStepIsLeft         = failing (trim (x :* y))
allStepsGiveOneValue = tidy ((Number 0 :+ x) :* Number 1 :+ Number 1 :* y) -=- (x :+ y)
everyNameIsFound     = nameIn (x :+ Number 2 :* y) <~~> ("x" ? "y")
