% The twin of Planner. Run it: swipl -O -g 'run(planner)' -t halt planner.pl

run(planner) :-
    Start = [a-floor, b-top(a), c-top(b), d-floor, e-top(d), f-top(e)],
    Target = [a-top(e), b-top(c), c-floor, d-top(b), e-top(f), f-floor],
    shortest(Start, Target, 0, Plans),
    Plans = [First|_], length(First, Moves), length(Plans, Count), print([Moves, Count]), nl.

clear(World, Block) :- \+ member(_-top(Block), World).

step(World, move(Block, To), Next) :-
    append(Before, [Block-From|After], World), clear(World, Block),
    destination(World, Block, To), To \== From, append(Before, [Block-To|After], Next).

destination(_, _, floor).
destination(World, Block, top(Other)) :- member(Other-_, World), Other \== Block, clear(World, Other).

plan(Target, Seen, World, N, Moves) :-
    (   N =:= 0 -> World == Target, Moves = []
    ;   step(World, Move, Next), \+ memberchk(Next, Seen),
        Moves = [Move|Later], M is N - 1, plan(Target, [World|Seen], Next, M, Later)
    ).

shortest(Start, Target, N, Plans) :-
    findall(Moves, plan(Target, [], Start, N, Moves), Found),
    (   Found == [] -> M is N + 1, shortest(Start, Target, M, Plans)
    ;   msort(Found, Plans)
    ).
