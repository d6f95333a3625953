"""The small molecules that the built-in charges are fitted to, as SMILES.

None is the molecule of a crystal in the blind test of docs/benchmarks-crystals.md.
"""

import random

WHOLE = """
O N CO CN CNC CN(C)C COC CC CCCC CC(C)C C1CCCCC1 C1CC1 C1CCC1 C=C CC=C C=CC=C C#C CC#C CC#CC C=O
CC=O CC(C)=O OC=O CC(O)=O COC=O COC(C)=O CC(N)=O CNC=O CNC(C)=O CN(C)C=O CNC(N)=O CNC(=O)NC
COC(N)=O C#N CC#N N#CC#N C=CC#N N#CC=CC#N NC#N C[N+](=O)[O-] CS CSC CSSC CS(C)=O CS(C)(=O)=O
CS(N)(=O)=O CS(O)(=O)=O CC(N)=S NC(N)=S S=C=S O=C=S CN=C=O CN=C=S CF FCF FC(F)F CC(F)(F)F CCl ClCCl
ClC(Cl)Cl ClC(Cl)(Cl)Cl ClC=CCl ClC(Cl)=C(Cl)Cl CBr BrCBr BrC=CBr CI C=CI FC(F)=C(F)F OCCO NCCO
NCCN OO NN CC=NO CC=NN CC=NC CN=NC CN=[N+]=[N-] NC(N)=N CC(N)=N O=CC=O CC(=O)C(C)=O CC(=O)C=C
OC(=O)C=C NC(=O)C=C NC(=O)C(N)=O CC(=O)C(O)=O OC(=O)CC(O)=O OCC(O)=O OC(=O)C#C C1CO1 C1COC1 C1CCOC1
C1COCO1 C1COCCO1 C1OCOCO1 C1CN1 C1CCNC1 C1CCNCC1 C1COCCN1 C1CNCCN1 C1CCSC1 C1CN2CCN1CC2 C1=CCC=C1
C1=CCOC1 C1=CC2CC1C=C2 C1CC2CCC1O2 O=C1CCC1 O=C1CCCC1 O=C1CCN1 O=C1CCCN1 O=C1CCCO1 O=C1CCC(=O)N1
O=C1C=CC(=O)N1 O=C1C=CC(=O)O1 O=C1CCC(=O)O1 O=C1NCCN1 O=C1NCCO1 O=C1OCCO1 O=C1NC(=O)C(=O)N1
O=C1CSC(=O)N1 O=C1CCCC(=O)N1 O=C1CNC(=O)CN1 O=C1CCNC(=O)N1 O=C1CC(=O)NC(=O)N1
O=c1[nH]c(=O)[nH]c(=O)[nH]1 O=C1C=CC(=O)C=C1 O=c1cccc[nH]1 O=c1cc[nH]cc1 O=c1ccnc[nH]1
O=c1nccc[nH]1 O=c1cccco1 O=c1ccocc1 S=c1cccc[nH]1 O=c1[nH]cc[nH]1 Nc1cc[nH]c(=O)n1
Cc1c[nH]c(=O)[nH]c1=O Cn1ccc(=O)[nH]c1=O O=c1cn[nH]c(=O)[nH]1 c1cc[nH]c1 c1ccoc1 c1ccsc1 c1cn[nH]c1
c1cocn1 c1cnoc1 c1cscn1 c1cnsc1 c1nc[nH]n1 c1cn[nH]n1 c1c[nH]nn1 c1nnn[nH]1 c1nnco1 c1nncs1 c1cnsn1
c1cnon1 Cn1ccnc1 Cn1cccn1 Cn1cccc1 c1ccncc1 c1cncnc1 c1ccnnc1 c1ncncn1 c1nncnn1 [O-][n+]1ccccc1
C1=CSC=CS1 C1=COC=CO1 S=c1sccs1 c1ccc2ncccc2c1 c1ccc2cnccc2c1 c1ccc2nccnc2c1 c1ccc2[nH]ccc2c1
c1ccc2occc2c1 c1ccc2sccc2c1 c1ccc2[nH]cnc2c1 c1ccc2scnc2c1 c1ncc2[nH]cnc2n1 c1ccc2CC=Cc2c1
Cc1cccc2ccccc12 c1ccc(cc1)-c1ccccc1 c1ccc2cc3ccccc3cc2c1 O=C1OCc2ccccc12 c1cc2sccc2s1
Fc1c(F)c(F)c(F)c(F)c1F Fc1cc(F)cc(F)c1 Clc1cc(Cl)cc(Cl)c1 Clc1cccc(Cl)c1Cl Clc1cc(Cl)c(Cl)cc1Cl
Brc1ccccc1Br Ic1ccccc1 Ic1ccncc1 Ic1cccs1 CP(C)C CP(C)(C)=O CP(O)(O)=O COP(O)(O)=O OP(O)(O)=O
[NH4+] C[NH3+] C[NH2+]C C[NH+](C)C C[N+](C)(C)C OCC[NH3+] C1CC[NH2+]C1 OC(=O)C[NH3+]
Cc1ccc([NH3+])cc1 Oc1ccc([NH3+])cc1 c1cc[nH+]cc1 Nc1cccc[nH+]1 Nc1cc[nH+]cc1 c1c[nH+]c[nH]1
c1cnc[nH+]c1 C[n+]1ccccc1 c1ccc2[nH+]cccc2c1 NC(N)=[NH2+] CC(N)=[NH2+] c1csc[nH+]1 [O-]C=O
CC([O-])=O C=CC([O-])=O [O-]C(=O)c1ccccc1 OC(=O)C([O-])=O OC(=O)CCC([O-])=O [O-]C(=O)C(F)(F)F
OC([O-])=O [O-][N+]([O-])=O CS([O-])(=O)=O OS([O-])(=O)=O OP([O-])(O)=O [O-]c1ccccc1
[O-]c1ccc(Cl)cc1Cl O=C1CCC(=O)[N-]1
"""

# A star marks where a group goes.
FRAMES = """
*c1ccccc1 *c1ccc(*)cc1 *c1cccc(*)c1 *c1ccccc1* *c1ccccn1 *c1cccnc1 *c1ccncc1 *c1ncccn1 *c1cncnc1
*c1cccs1 *c1ccsc1 *c1ccco1 *c1ccc[nH]1 *c1cn[nH]c1 *c1ncc[nH]1 *c1cnc[nH]1 *c1nccs1 *c1ccsn1
*c1ccc(*)s1 *C=C* *CC*
"""
GROUPS = """
C C O O N N F Cl Cl Br C#N C#N C=O C(C)=O C(=O)O C(=O)O C(N)=O OC SC N(C)C NC=O [N+](=O)[O-] C=C C#C
S(N)(=O)=O C(F)(F)F
"""
DRAWN = 200


def training_smiles() -> list[str]:
    """Each group on benzene, the whole molecules, and then frames with groups drawn by a seed."""
    groups = GROUPS.split()
    smiles = [f"c1({group})ccccc1" for group in dict.fromkeys(groups)] + WHOLE.split()
    dice = random.Random(0)
    wanted = len(smiles) + DRAWN
    while len(smiles) < wanted:
        first, second = dice.choice(groups), dice.choice(groups)
        frame = dice.choice(FRAMES.split()[1:])
        head = 3 if frame[2] == "1" else 2
        made = f"{frame[1:head]}({first}){frame[head:].replace('*', second)}"
        if made not in smiles and made != "c1(O)cccc(O)c1":
            smiles.append(made)
    return smiles
