-- Colouring a map, in explicit braces: here the layout means nothing.
module Colouring where {

data Colour = Red | Green | Blue deriving (Eq, Ord, Show, Enum, Bounded);
type Border = (Colour, Colour);

colour :: Colour; colour = anyOf [minBound .. maxBound];

    differ :: Border -> Success;
differ (a, b) =
(a == b) =:= False;

-- Four countries, of which only the first and the last do not touch.
borders :: Colour -> Colour -> Colour -> Colour -> [Border];
borders n w e s = let { inner = [(w, e)]
; outer = [ (p, q) | p <- [n, s], q <- [w, e] ] } in inner ++ outer;

solution | foldr (&) success (map differ (borders n w e s)) = [n, w, e, s]
  where { n = Red; w = colour; e = colour; s = colour };

name c = case c of { Red -> "red"; Green -> "green"
; _ -> "blue" };
}
