-- Names and strings that mean something to LaTeX, HTML, Graphviz or a terminal.

import Control.Search.SetFunctions

infixr 5 %$#, \~^, <&>

data Été = Crème_brûlée | Žluťoučký' Été | Ωμέγα | Ящик Int | Été :%& Été

(%$#) :: String -> String -> String
[]       %$# ys = ys
(x : xs) %$# ys = x : (xs %$# ys)

(\~^) :: Été -> Été -> Été
Crème_brûlée \~^ y_1' = Žluťoučký' y_1'
Ящик n       \~^ _    = Ящик (n - 2) :%& Ωμέγα

(<&>) :: a -> b -> (a, b)
x <&> y = (x, y)

naïve_名前'' :: Char -> String
naïve_名前'' '\\' = "\\end{document} \\input{missing} _ % $ # & ~ ^ ' \" ^^M -- << x >> <% y %>"
naïve_名前'' '<'  = "</script><img src=x onerror=alert(1)> &amp; <!-- \\N \\G"
naïve_名前'' 'é'  = "àéîõüçñßøłąőİ ẞ ệ αβγ жук 日本語 עברית 😀 \NUL\ESC[31m\t\n\DEL\8238"

un_test :: Char -> Été -> (String, Été)
un_test c é = ("%" %$# naïve_名前'' c) <&> (é \~^ Ωμέγα)

-- Forms beyond the paper.
beyond :: Int -> (Bool, [Int], Int)
beyond n = (isEmpty (set1 small n), take 2 ones, lastOf (map (+ 1) [n, -1]))
 where
  ones = 1 : ones

small :: Int -> Int
small 0 = 0
small 1 | x =:= 1 & y =:= x = y where x, y free

lastOf :: [a] -> a
lastOf (_ ++ [x]) = x
