--- Parser combinators: a parser binds its result and returns the rest of the input.
module Parsers where

import Data.Char (digitToInt, isDigit)

infixr 4 <*>
infixr 3 >>>
infixr 2 <|>

type Parser token = [token] -> [token]
type Reader result token = result -> Parser token

(<|>) :: Reader r t -> Reader r t -> Reader r t
p <|> q = \result -> p result ? q result

(<*>) :: Data t => Parser t -> Parser t -> Parser t
(p <*> q) input = q $!! p input

(>>>) :: (Data r, Data t) => Parser t -> r -> Reader r t
(p >>> value) result input | p input =:= rest & value =:= result = rest
    where rest free

terminal :: Data t => t -> Parser t
terminal symbol (symbol : rest) = rest

satisfy :: Data t => (t -> Bool) -> Reader t t
satisfy test symbol (token : rest) | test token && symbol =:= token = rest

sums, products, factor :: Reader Int Char
sums n     = (products a <*> terminal '+' <*> sums b >>> a + b
              <|> products) n
  where a, b free
products n = (factor a <*> terminal '*' <*> products b >>> a * b
              <|> factor) n
  where a, b free
factor n   = (terminal '(' <*> sums a <*> terminal ')' >>> a
              <|> satisfy isDigit c >>> digitToInt c) n
  where a free
        c free

evaluate :: String -> Int
evaluate text | sums value text =:= "" = value where value free
