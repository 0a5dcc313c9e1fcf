-- An interpreter, and a simplifier that runs on functional patterns.

import qualified Data.Maybe as M
import Prelude hiding (lookup)
import qualified Prelude

infixl 6 :+:
infixl 7 :*:, `Over`

data Term
  = Number Int
  | Name String
  | Term :+: Term
  | (:*:) Term Term
  | Term `Over` Term
  | Let (String, Term) Term
 deriving Eq

newtype Scope = Scope [(String, Int)]

lookup :: String -> Scope -> _
lookup name (Scope pairs) = M.fromMaybe (-1) (Prelude.lookup name pairs)

value :: Scope -> Term -> Int
value scope@(Scope pairs) term = case term of
    Number n   -> n
    Name x     -> lookup x scope
    a :+: b    -> go a + go b
    a :*: b    -> go a * go b
    a `Over` b
      | divisor /= 0 -> go a `div` divisor
      where divisor = go b
    _ `Over` _ -> 0
    Let (x, a) b -> let inner = Scope $ (x, go a) : pairs
                    in  value inner b
  where go = value scope

neutral :: Term -> Term
neutral t = Number 0 :+: t ? t :+: Number 0 ? Number 1 :*: t

simplify :: Term -> Term
simplify (neutral t) = simplify t
simplify'default t   = t

sign n = (case n of -1 -> '-'; 0 -> '0'; _ -> '+') : "\
    \!"
