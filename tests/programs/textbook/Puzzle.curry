{-# LANGUAGE CPP #-}
{-# OPTIONS_FRONTEND -Wno-overlapping #-}

-- TO + GO = OUT. The sums wait until `digit` has chosen, although they are written first.

#ifdef __PAKCS__
import CLP.FD
#elif defined(__KICS2__) && __KICS2__ > 2
import Constraints
#else
import List (nub)
#endif

digit :: Int -> Bool
digit d = d =:= anyOf [0..9]

main :: (Int, Int, Int)
main | o + o =:= t + 10 * carry
     & t + g + carry =:= u + 10 * o
     & o =:= 1 & carry =:= (0 ? 1) & digit t & digit g & digit u
     & distinct [t, o, g, u]
     = (number [t, o], number [g, o], number [o, u, t])
 where
  t, o, g, u, carry free

  distinct ds = nub (id $## ds) == ds
  number = foldl (\n d -> 10*n + d) 0
