-- Type inference by unification: how many closed expressions up to a size have a type.

import Control.Search.SetFunctions

-- A variable is the number of binders between it and its own.
data Expr = Var Int | Lam Expr | App Expr Expr
          | Pair Expr Expr | Fst Expr | Snd Expr
          | Yes | If Expr Expr Expr

data Type = Boolean | Fun Type Type | Product Type Type

typeOf :: [Type] -> Expr -> Type
typeOf env (Var n)    = env !! n
typeOf env (Lam body) = Fun a (typeOf (a : env) body) where a free
typeOf env (App f x)  | typeOf env f =:= Fun a b && typeOf env x =:= a = b where a, b free
typeOf env (Pair x y) = Product (typeOf env x) (typeOf env y)
typeOf env (Fst pair) | typeOf env pair =:= Product a _ = a where a free
typeOf env (Snd pair) | typeOf env pair =:= Product _ b = b where b free
typeOf env (If c x y) | typeOf env c =:= Boolean && typeOf env x =:= a && typeOf env y =:= a = a
 where a free
typeOf _   Yes        = Boolean

-- Any expression with so many nodes, under so many binders.
expr :: Int -> Int -> Expr
expr binders size
  | size == 1 = Yes ? Var (anyOf [0 .. binders - 1])
  | otherwise = Lam (expr (binders + 1) inner) ? (Fst ? Snd) (part inner) ? binary ? conditional
 where
  inner       = size - 1
  part        = expr binders
  binary      = let i = anyOf [1 .. inner - 1] in i `seq` (App ? Pair) (part i) (part (inner - i))
  conditional = let i = anyOf [1 .. inner - 2]
                    j = anyOf [1 .. inner - 1 - i]
                in j `seq` If (part i) (part j) (part (inner - i - j))

-- The expression is complete before it is checked, as one from a parser would be.
someType :: Int -> Type
someType most = typeOf [] $!! expr 0 (anyOf [1 .. most])

goal :: Int
goal = foldValues (+) 0 (mapValues (const 1) (set1 someType 9))
