% The twin of Frequencies. Words stay lists of codes, as they are lists of characters there.
% Run it: swipl -O -g 'run(frequencies)' -t halt frequencies.pl

run(frequencies) :-
    text(45000, 1, Text), commonest(3, Text, Top), maplist(total, Top, Totals), print(Totals), nl.

total(_-usage(Count, Latest), Total) :- Total is Count + Latest.

height(tip, 0).
height(node(H, _, _, _, _), H).

node(L, K, V, R, node(H, L, K, V, R)) :- height(L, HL), height(R, HR), H is 1 + max(HL, HR).

balance(L, K, V, R, Tree) :-
    height(L, HL), height(R, HR), Slope is HL - HR,
    (   Slope > 1 -> rotate_right(L, K, V, R, Tree)
    ;   Slope < -1 -> rotate_left(R, L, K, V, Tree)
    ;   node(L, K, V, R, Tree)
    ).

rotate_right(node(_, A, J, U, B), K, V, R, Tree) :-
    height(A, HA), height(B, HB),
    (   HA >= HB -> node(B, K, V, R, Right), node(A, J, U, Right, Tree)
    ;   B = node(_, C, I, T, D), node(A, J, U, C, Left), node(D, K, V, R, Right), node(Left, I, T, Right, Tree)
    ).
rotate_left(node(_, A, J, U, B), L, K, V, Tree) :-
    height(A, HA), height(B, HB),
    (   HB >= HA -> node(L, K, V, A, Left), node(Left, J, U, B, Tree)
    ;   A = node(_, C, I, T, D), node(L, K, V, C, Left), node(D, J, U, B, Right), node(Left, I, T, Right, Tree)
    ).

insert(tip, K, V, Tree) :- node(tip, K, V, tip, Tree).
insert(node(H, L, J, U, R), K, V, Tree) :-
    compare(Order, K, J),
    (   Order == (<) -> insert(L, K, V, Left), balance(Left, J, U, R, Tree)
    ;   Order == (>) -> insert(R, K, V, Right), balance(L, J, U, Right, Tree)
    ;   combine(U, V, W), Tree = node(H, L, J, W, R)
    ).

pairs(tip, Rest, Rest).
pairs(node(_, L, K, V, R), Pairs, Rest) :- pairs(L, Pairs, [K-V|Later]), pairs(R, Later, Rest).

combine(usage(M, P), usage(N, Q), usage(Count, Latest)) :- Count is M + N, Latest is max(P, Q).

index([], _, Tree, Tree).
index([Word|Words], Place, Before, Tree) :-
    insert(Before, Word, usage(1, Place), After), Next is Place + 1, index(Words, Next, After, Tree).

commonest(N, Text, Top) :-
    words(Text, Words), index(Words, 1, tip, Tree), pairs(Tree, Pairs, []),
    maplist(ranked, Pairs, Ranked), keysort(Ranked, Sorted),
    length(First, N), append(First, _, Sorted), maplist(ranked, Top, First).
ranked(Word-usage(Count, Latest), Rank-(Word-usage(Count, Latest))) :- Rank is -Count.

words([], []).
words([C|Cs], Words) :-
    (   C =< 32 -> words(Cs, Words)
    ;   Words = [[C|Word]|Later], word(Cs, Word, Rest), words(Rest, Later)
    ).
word([], [], []).
word([C|Cs], Word, Rest) :- ( C =< 32 -> Word = [], Rest = Cs ; Word = [C|More], word(Cs, More, Rest) ).

text(N, Seed, Text) :-
    (   N =:= 0 -> Text = []
    ;   Number is Seed mod (1 + Seed // 65536 mod 20000), spell(Number, Text, [32|Rest]),
        M is N - 1, Next is Seed * 48271 mod 2147483647, text(M, Next, Rest)
    ).
spell(N, [C|Cs], Rest) :- C is 0'a + N mod 26, ( N < 26 -> Cs = Rest ; M is N // 26, spell(M, Cs, Rest) ).
