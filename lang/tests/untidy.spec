// A file that nobody has tidied.

type Op=Push(Int,)|Plus; // two of them
type Shape = Circle(Int) // its radius
  // By its sides.
  | Box(Int,Int) // width first
type Wide<T,> = FirstOfTheCases(T, T, T) | SecondOfTheCases(List<T>) | ThirdOfTheCases(Int) | LastOfTheCases
const A:Int=1;const B:List<Int> =[1000000,2000000,3000000,4000000,5000000,6000000,7000000,8000000,9000000,10000000,11000000,-12000000];
/* The pair holds
   two things. */
fn summary(xs:List<Int>)->(Int,Int){match xs{[]=>(0,0),// nothing yet
[x,..rest]=>{let(best,here)=summary(rest);// The run that starts here.
let here=max(0,x+here);

(max(best,here),here)}}}
spec long_heading(first_list:List<Int>,second_list:List<Int>)->Int requires len(first_list)==len(second_list)&&all([x>=0 for x in first_list]) decreases len(first_list){fold(first_list,0,|total,x|{let y=x*x;total+y})+sum([first_number*second_number+first_number-second_number for first_number in first_list for second_number in second_list if first_number!=second_number])}
fn branches(n:Int,pick:fn(Int)->Option<Int>)->Int{match pick(n){Some(-1)=>{0} Some(k) if k>n=>if k*k*k*k*k>n*n*n*n*n*n{branches(k-n*n*n*n*n,pick)}else if k==0{1}else{branches(k-1,pick)+branches(k-2,pick)},_=>/* rare */ -n**2
// nothing else
}}
lemma same(n:Int){0..=n==0..n+1}
type Order=Order(identifier_of_the_order:Int, // the key
  customer_who_placed_it:Text,placed_on_the_day:Date,total:Cents)
alias Rows<T> =List<List<T> >
fn tally(xs:List<Int>,o:Order)->Int{let (mut s,mut  t)=(0,xs[ 1 .. ][0]); // two
 for x in xs{if x>0{s+=x;}else if x< -5{continue;}else{s-=1;}

   // nothing more
 };
 while s>100{s/=2}
 for _ in xs{}
 match xs{[]=>{},[x,..]=>if x>0{t=Order(..o,total:1.50) . total;},}
 if t>0{return s;};
 -t}
// The end.
