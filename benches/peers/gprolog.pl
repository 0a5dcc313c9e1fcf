% What GNU Prolog links with a file of twins: an entry point, and two predicates of SWI-Prolog's library.
% It has no collector, so it needs a large heap:
%   gplc --no-top-level gprolog.pl twins.pl -o twins
%   GLOBALSZ=1500000 LOCALSZ=200000 TRAILSZ=200000 ./twins nim

:- initialization((argument_value(1, Name), run(Name))).

numlist(Low, High, Xs) :- findall(X, between(Low, High, X), Xs).

exclude(_, [], []).
exclude(Test, [X|Xs], Kept) :- ( call(Test, X) -> Kept = Rest ; Kept = [X|Rest] ), exclude(Test, Xs, Rest).

% It has no coroutines. These let twins.pl link, without its PermSort and Partitions.
freeze(_, _) :- throw(unsupported).
dif(_, _) :- throw(unsupported).
