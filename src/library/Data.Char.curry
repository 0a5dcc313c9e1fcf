-- Functions on characters. As in Curry, letters and digits are those of ASCII.

module Data.Char
  ( module Data.Char, ord, chr, isUpper, isLower, isAlpha, isDigit, isAlphaNum
  , isBinDigit, isOctDigit, isHexDigit, isSpace
  ) where

isAscii :: Char -> Bool
isAscii c = c <= '\DEL'

isLatin1 :: Char -> Bool
isLatin1 c = c <= '\xff'

isAsciiUpper :: Char -> Bool
isAsciiUpper c = isUpper c

isAsciiLower :: Char -> Bool
isAsciiLower c = isLower c

isControl :: Char -> Bool
isControl c = c < ' ' || '\DEL' <= c && c < '\xa0'

toUpper :: Char -> Char
toUpper c = if isLower c then chr (ord c - 32) else c

toLower :: Char -> Char
toLower c = if isUpper c then chr (ord c + 32) else c

digitToInt :: Char -> Int
digitToInt c | isDigit c    = ord c - ord '0'
             | isHexDigit c = ord (toLower c) - ord 'a' + 10
             | otherwise    = error "digitToInt: not a digit"

intToDigit :: Int -> Char
intToDigit n | 0 <= n && n < 16 = "0123456789ABCDEF" !! n
             | otherwise        = error "intToDigit: not a digit's value"
