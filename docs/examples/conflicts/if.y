%token IF THEN ELSE ID
%%
stmt: ID
    | IF ID THEN stmt
    | IF ID THEN stmt ELSE stmt
    ;
