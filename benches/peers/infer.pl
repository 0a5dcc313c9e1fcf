% The twin of Infer. Run it: swipl -O -g 'run(infer)' -t halt infer.pl

run(infer) :-
    findall(T, (between(1, 9, Size), expr(0, Size, E), type(E, [], T)), Types), length(Types, N), print(N), nl.

% The last argument is always a new variable, so only the explicit unifications need an occurs check.
type(var(N), Env, T) :- nth0(N, Env, T).
type(lam(Body), Env, fun(A, B)) :- type(Body, [A|Env], B).
type(app(F, X), Env, B) :- type(F, Env, TF), TF = fun(A, B), type(X, Env, TX), unify_with_occurs_check(TX, A).
type(pair(X, Y), Env, product(A, B)) :- type(X, Env, A), type(Y, Env, B).
type(fst(Pair), Env, A) :- type(Pair, Env, T), T = product(A, _).
type(snd(Pair), Env, B) :- type(Pair, Env, T), T = product(_, B).
type(if(C, X, Y), Env, A) :-
    type(C, Env, TC), TC = boolean, type(X, Env, A), type(Y, Env, B), unify_with_occurs_check(A, B).
type(yes, _, boolean).

expr(Binders, Size, E) :-
    (   Size =:= 1 -> ( E = yes ; Last is Binders - 1, between(0, Last, N), E = var(N) )
    ;   Inner is Size - 1, composite(Binders, Inner, E)
    ).

composite(Binders, Inner, lam(Body)) :- More is Binders + 1, expr(More, Inner, Body).
composite(Binders, Inner, E) :- ( E = fst(Pair) ; E = snd(Pair) ), expr(Binders, Inner, Pair).
composite(Binders, Inner, E) :-
    Most is Inner - 1, between(1, Most, I), J is Inner - I, ( E = app(X, Y) ; E = pair(X, Y) ),
    expr(Binders, I, X), expr(Binders, J, Y).
composite(Binders, Inner, if(C, X, Y)) :-
    MostI is Inner - 2, between(1, MostI, I), MostJ is Inner - 1 - I, between(1, MostJ, J), K is Inner - I - J,
    expr(Binders, I, C), expr(Binders, J, X), expr(Binders, K, Y).
